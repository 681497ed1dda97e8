import assert from "node:assert/strict";
import sinon from "sinon";
import { defineCatalog } from "../../src/core/definitions";
import { createTestControl, overrideFeature } from "../../src/testing";
import { defer } from "../support/cleanup";

const about = { description: "For a test.", maintainer: "tests" };
const catalog = defineCatalog({
  flags: { greeting: { ...about, default: "hello" } },
  features: {
    quick: { ...about, stage: "preview", live: true },
    slow: { ...about, stage: "release", live: false },
  },
});

function start(options) {
  const test = createTestControl(catalog, options);
  defer(test.dispose);
  return test;
}

describe("Release control", () => {
  it("ends the enabled scope when it is killed, and builds it again", () => {
    const { control, flags } = start();
    const story = [];
    control.whileEnabled((scope) => {
      story.push("start");
      scope.add({ dispose: () => story.push("stop") });
    });
    flags.set({ "ide.global.enable": false });
    assert.equal(control.isEnabled("slow"), false);
    flags.set({ "ide.global.enable": true });
    assert.deepEqual(story, ["start", "stop", "start"]);
  });

  it("is not held up by code that throws", async () => {
    const { control, flags, log } = start();
    const stopped = sinon.spy();
    control.onDidChange(sinon.stub().throws(new Error("listener")));
    control.whileEnabled((scope) => {
      scope.add({ dispose: stopped }, { dispose: sinon.stub().throws(new Error("dispose")) });
    });
    control.whileEnabled(sinon.stub().throws(new Error("start")));
    flags.set({ "ide.global.enable": false });
    await control.ready;
    assert.equal(control.state, "disabled");
    sinon.assert.calledOnce(stopped);
    assert.equal(log.filter((line) => /listener failed/.test(line)).length, 3);
  });

  it("keeps the last good value of a flag whose type goes wrong, and logs that once", () => {
    const { control, flags, log } = start({ flags: { greeting: "hi" } });
    flags.set({ greeting: 7, "ide.global.enable": "false" });
    flags.set({ other: 1 });
    assert.deepEqual([control.flag("greeting"), control.state], ["hi", "enabled"]);
    assert.deepEqual(log.slice(1).sort(), [
      "greeting: 7 is not a string.",
      'ide.global.enable: "false" is not a boolean.',
    ]);
  });

  it("takes null for the default, and not for a fault", () => {
    const { control, flags, log } = start({ flags: { greeting: "hi", "ide.feature.quick": true } });
    flags.set({ greeting: null, "ide.feature.quick": null, "ide.global.notices": null });
    assert.deepEqual([control.flag("greeting"), control.isEnabled("quick")], ["hello", false]);
    assert.deepEqual(log.slice(1), []);
  });

  it("gives the default for a wrong type that had no good value before", () => {
    assert.equal(start({ flags: { greeting: 7 } }).control.flag("greeting"), "hello");
  });

  it("fires onDidChange only for a real change", async () => {
    const { control, flags, settings } = start();
    const listener = sinon.spy();
    control.onDidChange(listener);
    flags.set({ greeting: "hello" });
    flags.fail();
    await settings.write("features", { quick: false });
    sinon.assert.notCalled(listener);
    await settings.write("features", { quick: true });
    sinon.assert.calledOnce(listener);
  });

  it("holds a feature that needs a reload, except against a block", async () => {
    const { control, flags, settings } = start();
    await settings.write("features", { slow: false });
    assert.equal(control.isEnabled("slow"), true);
    flags.set({ "ide.features.blocked": ["slow"] });
    assert.equal(control.isEnabled("slow"), false);
  });

  it("records an exposure and a metric, but none while the publisher says no", () => {
    const { control, flags } = start({ flags: { greeting: "hi" } });
    for (const allowed of [true, false]) {
      flags.set({ "ide.segment.enable": allowed });
      assert.equal(control.experiment("greeting"), "hi");
      control.track("waved");
    }
    assert.deepEqual(flags.events, [
      { kind: "exposure", key: "greeting" },
      { kind: "metric", key: "waved" },
    ]);
  });
});

describe("A scoped override", () => {
  it("nests, and reverts in any order", () => {
    const { control } = start();
    const [outer, middle, inner] = [true, false, true].map((on) =>
      overrideFeature(control, "quick", on),
    );
    const seen = [control.isEnabled("quick")];
    for (const override of [inner, outer, middle]) {
      override.dispose();
      seen.push(control.isEnabled("quick"));
    }
    assert.deepEqual(seen, [true, false, false, false]);
  });

  it("reverts by itself with `using`, and touches only its own control", () => {
    const [{ control }, other] = [start(), start()];
    {
      using _ = overrideFeature(control, "quick", true);
      assert.deepEqual(
        [control.isEnabled("quick"), other.control.isEnabled("quick")],
        [true, false],
      );
    }
    assert.equal(control.isEnabled("quick"), false);
  });

  it("refuses an unknown feature", () => {
    assert.throws(() => overrideFeature(start().control, "quik", true), /no feature "quik"/);
  });
});
