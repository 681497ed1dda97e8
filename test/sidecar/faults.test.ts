import assert from "node:assert/strict";
import { faults } from "../support/faults";
import { flagService } from "../support/flag-service";
import { startSidecar } from "../support/sidecar";
import { becomes, grows } from "../support/wait";

const warnings = ({ stderr }) =>
  stderr.split("\n").filter((line) => /^\[(warn|error)\]/.test(line));

async function start(service) {
  const sidecar = await startSidecar({ ...service.env, SIGNALBOX_POLL_SECONDS: "0.05" });
  const ide = async () => (await sidecar.get("/feature-flags")).projects.ide;
  return { ...sidecar, ide };
}

describe("The sidecar, when the flag service", () => {
  for (const fault of faults) {
    it(`${fault.name} at start-up, serves the defaults and heals`, async () => {
      const service = await flagService({ greeting: "good" });
      await fault.begin(service);
      const { flag, ide, output, refresh } = await start(service);
      assert.equal(await flag("ide.global.enable"), true);
      assert.match((await flag("ide.global.notices"))[0].message, /Unable to reach/);
      await becomes(async () => (await ide()).last_error, fault.cause);
      assert.equal((await ide()).state, "unreachable");
      await becomes(() => warnings(output).length, 1);

      await fault.end(service);
      await becomes(() => flag("greeting"), "good");
      assert.deepEqual(
        [(await refresh()).projects.ide.state, await flag("ide.global.notices")],
        ["live", []],
      );
    });

    it(`${fault.name} mid-run, keeps its last values, logs it once and heals`, async () => {
      const service = await flagService({ greeting: "good" });
      const { flag, ide, output, refresh } = await start(service);
      await becomes(() => flag("greeting"), "good");
      await fault.begin(service);
      await becomes(async () => (await ide()).last_error, fault.cause);
      assert.equal((await refresh()).projects.ide.state, "stale");
      assert.deepEqual(
        [await flag("greeting"), await flag("ide.global.enable"), await flag("ide.global.notices")],
        ["good", true, []],
      );
      assert.equal(warnings(output).filter((line) => fault.cause.test(line)).length, 1);

      await service.set({ greeting: "better" });
      await fault.end(service);
      await becomes(() => flag("greeting"), "better");
    });
  }

  it("sends wrong types, serves the default or the last good value, and logs each once", async () => {
    const service = await flagService({
      "ide.ccloud.enable": "false",
      "ide.features.blocked": ["statusBar"],
    });
    const { flag, output } = await start(service);
    await becomes(() => flag("ide.features.blocked"), ["statusBar"]);
    await service.set({ "ide.ccloud.enable": "false", "ide.features.blocked": "statusBar" });
    await grows(service.polls, 5);
    assert.deepEqual(
      [await flag("ide.ccloud.enable"), await flag("ide.features.blocked")],
      [true, ["statusBar"]],
    );
    assert.deepEqual(warnings(output), [
      '[warn] ide.ccloud.enable: "false" is not a boolean.',
      '[warn] ide.features.blocked: "statusBar" is not a list of strings.',
    ]);
  });
});
