import assert from "node:assert/strict";
import fc from "fast-check";
import sinon from "sinon";
import { createFakeSource } from "../../src/sources/fake";
import { noFlagService } from "../../src/sources/source";
import { MemoryRecords } from "../../src/platform/records";
import { overrideFeature } from "../../src/testing";
import { controlOver } from "../support/control";
import { holds } from "../support/seeded";

const notices = [{ message: "It loses data." }];

function activate(options) {
  const source = createFakeSource();
  const control = controlOver(source, options);
  return { source, control, api: control.decisions };
}

async function afterAKill() {
  const records = new MemoryRecords();
  activate({ records }).source.set({ "ide.global.enable": false, "ide.global.notices": notices });
  return records;
}

describe("The kill switch", () => {
  it("waits 2 s for a first answer, goes on enabled, and acts on a late one", async () => {
    const clock = sinon.useFakeTimers();
    const { source, api } = activate();
    await clock.tickAsync(1999);
    assert.equal(api.state, "starting");
    await clock.tickAsync(1);
    assert.equal(await api.ready, "enabled");
    source.set({ "ide.global.enable": false });
    assert.equal(api.state, "disabled");
  });

  it("has the default notice only while a configured service has never answered", async () => {
    const { source, api } = activate();
    source.fail();
    await api.ready;
    assert.match(api.flag("ide.global.notices")[0].message, /Unable to reach LaunchDarkly/);
    source.set({});
    source.fail();
    assert.deepEqual(api.flag("ide.global.notices"), []);

    const unconfigured = controlOver(noFlagService).decisions;
    assert.deepEqual(
      [await unconfigured.ready, unconfigured.flag("ide.global.notices")],
      ["enabled", []],
    );
  });

  it("stays disabled offline, with its notices, until an explicit true", async () => {
    const records = await afterAKill();
    const { source, api } = activate({ records });
    source.fail();
    assert.deepEqual([await api.ready, api.flag("ide.global.notices")], ["disabled", notices]);
    for (const value of [undefined, null, "true", 1]) {
      source.set({ "ide.global.enable": value });
      assert.equal(api.state, "disabled");
    }
    source.set({ "ide.global.enable": true });
    assert.deepEqual([api.state, records.entries.size], ["enabled", 0]);
  });

  it("stays disabled when a bad setting leaves it no service to ask", async () => {
    assert.equal(
      await controlOver(noFlagService, { records: await afterAKill() }).decisions.ready,
      "disabled",
    );
  });

  it("does not hold one version's verdict against another", async () => {
    const { source, api } = activate({ records: await afterAKill(), id: "1.0.1" });
    source.fail();
    assert.equal(await api.ready, "enabled");
  });

  it("never acts on a sidecar's value of the flag", () => {
    const { source, control, api } = activate();
    source.set({ "ide.global.enable": true });
    control.supply(new Map([["ide.global.enable", { value: false, source: "ide" }]]), undefined);
    assert.deepEqual([api.state, api.flag("ide.global.enable")], ["enabled", true]);
  });

  it("offers no override outside a test", () => {
    assert.throws(
      () => overrideFeature(activate().api, "topicBrowser", true),
      /only in a test host/,
    );
  });

  it("follows the last explicit verdict through any answers, outages and restarts", () => {
    const steps = fc.array(
      fc.constantFrom(true, false, "false", null, undefined, "outage", "restart"),
      { maxLength: 30 },
    );
    const property = fc.asyncProperty(steps, async (story) => {
      const records = new MemoryRecords();
      let [enabled, scopes, window] = [true, 0, undefined];
      for (const step of ["restart", ...story]) {
        if (step === "restart") {
          window?.control.dispose();
          window = activate({ records });
          window.control.whileEnabled((scope) =>
            scope.add((scopes++, { dispose: () => scopes-- })),
          );
        }
        if (step === "outage" || step === "restart") window.source.fail();
        else window.source.set({ "ide.global.enable": step });
        if (typeof step === "boolean") enabled = step;
        await window.api.ready;
        assert.deepEqual([window.api.state, scopes], enabled ? ["enabled", 1] : ["disabled", 0]);
      }
    });
    return holds(property, 200);
  });
});
