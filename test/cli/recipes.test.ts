import assert from "node:assert/strict";
import { catalog } from "../../src/catalog";
import { createEvaluator } from "../../src/cli/serve/evaluator";
import { readFlagFile } from "../../src/cli/flag-file/read";
import { serve, signalbox } from "../support/command";
import { startSidecar } from "../support/sidecar";
import { cloudSpec } from "../support/stand-ins";

const recipe = (name) => `examples/recipes/${name}.yaml`;

async function outcomes(name, ...versions) {
  const { stdout, stderr } = await signalbox([
    "explain",
    "--json",
    "--file",
    recipe(name),
    ...versions,
  ]);
  assert.equal(stderr, "");
  return JSON.parse(stdout).map(({ outcome, notices }) => [outcome, notices.length]);
}

describe("The recipe to", () => {
  it("deprecate warns version 1, and a release candidate of 2", async () => {
    assert.deepEqual(await outcomes("deprecate", "1.9.9", "2.0.0-rc.1", "2.0.0"), [
      ["deprecated", 1],
      ["deprecated", 1],
      ["enabled", 0],
    ]);
  });

  it("kill disables one version, with a reason", async () => {
    assert.deepEqual(await outcomes("kill", "1.3.9", "1.4.0", "1.4.1"), [
      ["enabled", 0],
      ["disabled", 1],
      ["enabled", 0],
    ]);
  });

  it("announce an outage tells everyone, and pauses Confluent Cloud", async () => {
    assert.deepEqual(await outcomes("outage", "1.0.0"), [["enabled", 1]]);
    const { tryOut } = await startSidecar((await serve(recipe("outage"))).env);
    assert.match((await tryOut(cloudSpec("first"))).ccloud.message, /paused/);
  });

  it("roll out reaches one install in ten, and leaves the others at their stage", async () => {
    const evaluate = await createEvaluator((await readFlagFile(recipe("roll-out"), catalog)).rules);
    const keys = Array.from({ length: 2000 }, (_, n) => `install-${n}`);
    const answers = await Promise.all(keys.map((key) => evaluate({ kind: "device", key })));
    const values = answers.map((answer) => answer["ide.feature.topicBrowser"].value);
    assert.ok(Math.abs(values.filter(Boolean).length - 200) < 40);
    assert.deepEqual(new Set(values), new Set([true, null]));

    const { env } = await serve(recipe("roll-out"));
    for (const [value, channel, expected] of [
      [true, "release", [true, "remote"]],
      [null, "release", [false, "stage"]],
      [null, "preview", [true, "stage"]],
    ]) {
      const device = {
        SIGNALBOX_DEVICE_KEY: keys[values.indexOf(value)],
        SIGNALBOX_CHANNEL: channel,
      };
      const { get } = await startSidecar({ ...env, ...device });
      const feature = (await get("/features")).data.find(({ key }) => key === "topicBrowser");
      assert.deepEqual([feature.enabled, feature.source], expected);
    }
  });

  it("experiment splits devices in half, and asks for their exposures", async () => {
    const evaluate = await createEvaluator(
      (await readFlagFile(recipe("experiment"), catalog)).rules,
    );
    const results = await Promise.all(
      Array.from(
        { length: 1000 },
        async (_, n) => (await evaluate({ kind: "device", key: `${n}` }))["hello.greeting"],
      ),
    );
    assert.ok(Math.abs(results.filter(({ value }) => value === "Welcome").length - 500) < 50);
    assert.ok(results.every(({ trackEvents, reason }) => trackEvents && reason.inExperiment));
  });
});
