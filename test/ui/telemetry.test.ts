import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { openWindow } from "../support/editor";
import { flagService } from "../support/flag-service";
import { becomes } from "../support/wait";

const { flags: experiment } = parse(readFileSync("examples/recipes/experiment.yaml", "utf8"));

async function start() {
  const flags = await flagService({}, experiment);
  const opened = await openWindow({ env: flags.env, telemetry: "all" });
  // A start does not wait long for the service, and a default value has no exposure.
  await becomes(() => opened.window.run(({ api }) => api.health.state), "streaming");
  const act = (metric) =>
    opened.window.run(
      ({ api }, metric) => [api.experiment("hello.greeting"), api.track(metric)][0],
      metric,
    );
  return {
    ...opened,
    flags,
    act,
    sent: () => flags.events.filter(({ key }) => key).map(({ kind, key }) => `${kind} ${key}`),
  };
}

describe("Telemetry from the installed VSIX", () => {
  it("sends an experiment's exposure and metric, and no machine id", async () => {
    const { window, flags, act, sent } = await start();
    const variation = await act("api-key.copied");
    await becomes(sent, ["feature hello.greeting", "custom api-key.copied"]);
    const [exposure] = flags.events;
    assert.deepEqual([exposure.value, exposure.reason.inExperiment], [variation, true]);

    const ids = await window.run(({ vscode }) => [vscode.env.machineId, vscode.env.sessionId]);
    const everything = JSON.stringify([flags.requests, flags.contexts]);
    assert.ok(everything.includes(flags.contexts[0].key));
    for (const id of ids) assert.ok(!everything.includes(id));
  });

  for (const [name, allow] of Object.entries({
    async "VS Code's telemetry"({ window }, on) {
      await window.run(
        ({ vscode }, level) =>
          vscode.workspace.getConfiguration().update("telemetry.telemetryLevel", level, true),
        on ? "all" : "off",
      );
      await becomes(() => window.run(({ vscode }) => vscode.env.isTelemetryEnabled), on);
    },
    async "ide.segment.enable"({ flags, window }, on) {
      await flags.set({ "ide.segment.enable": on }, experiment);
      await becomes(() => window.flag("ide.segment.enable"), on);
    },
  })) {
    it(`sends nothing while ${name} is off, not even what was queued`, async () => {
      const test = await start();
      // Just after one flush, the next is furthest away.
      await test.act("first");
      await becomes(() => test.sent().length, 2);
      await test.act("queued");
      await allow(test, false);
      await test.act("while off");
      await allow(test, true);
      await test.act("last");
      await becomes(() => test.sent().slice(2), ["feature hello.greeting", "custom last"]);
    });
  }
});
