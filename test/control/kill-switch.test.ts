import assert from "node:assert/strict";
import fc from "fast-check";
import sinon from "sinon";
import { createFakeSource } from "../../src/sources/fake";
import { overrideFeature } from "../../src/testing";
import { controlOver } from "../support/control";
import { memoryDisk } from "../support/disk";
import { holds } from "../support/seeded";

const notices = [{ message: "It loses data." }];

async function activate({ disk = memoryDisk(), source = createFakeSource(), ...options } = {}) {
  const storage = disk.open();
  const window = controlOver(source ?? undefined, { storage, ...options });
  await window.started;
  const close = () => Promise.all([window.control.dispose(), storage.dispose()]);
  return { ...window, source, close };
}

async function afterAKill() {
  const disk = memoryDisk();
  const { source, close } = await activate({ disk });
  source.set({ "ide.global.enable": false, "ide.global.notices": notices });
  await close();
  return disk;
}

describe("The kill switch", () => {
  for (const [waitMs, waited] of [
    [undefined, 2000],
    [300, 300],
  ]) {
    it(`waits ${waited} ms for a first answer, goes on enabled, and acts on a late one`, async () => {
      const clock = sinon.useFakeTimers();
      const { source, api } = await activate({ waitMs });
      await clock.tickAsync(waited - 1);
      assert.equal(api.state, "starting");
      await clock.tickAsync(1);
      assert.equal(await api.ready, "enabled");
      source.set({ "ide.global.enable": false });
      assert.equal(api.state, "disabled");
    });
  }

  it("does not wait at all with waitMs: 0, but for what is remembered", async () => {
    sinon.useFakeTimers();
    const [fresh, killed] = [memoryDisk(), await afterAKill()];
    assert.equal((await activate({ disk: fresh, waitMs: 0 })).api.state, "enabled");
    assert.equal(await (await activate({ disk: killed, waitMs: 0 })).api.ready, "disabled");
  });

  it("waits for the values of a user who is known at the start, but not to kill", async () => {
    const clock = sinon.useFakeTimers();
    for (const [enable, states] of [
      [true, ["starting", "enabled"]],
      [false, ["disabled", "disabled"]],
    ]) {
      const answer = new Map([["ide.global.enable", { value: enable }]]);
      const poll = () => new Promise((resolve) => setTimeout(resolve, 100, answer));
      const { api } = controlOver({ poll }, { storage: memoryDisk().open() });
      api.identify({ key: "someone" });
      const seen = [
        await clock.tickAsync(100).then(() => api.state),
        await clock.tickAsync(100).then(() => api.state),
      ];
      assert.deepEqual(seen, states);
    }
  });

  it("has the default notice only while a configured service has never answered", async () => {
    const { source, api } = await activate();
    source.fail();
    await api.ready;
    assert.match(api.flag("ide.global.notices")[0].message, /Unable to reach LaunchDarkly/);
    source.set({});
    source.fail();
    assert.deepEqual(api.flag("ide.global.notices"), []);

    const { api: unconfigured } = await activate({ source: null });
    assert.deepEqual(
      [await unconfigured.ready, unconfigured.flag("ide.global.notices")],
      ["enabled", []],
    );
  });

  it("stays disabled offline, with its notices, until an explicit true", async () => {
    const disk = await afterAKill();
    const { source, api, close } = await activate({ disk });
    source.fail();
    assert.deepEqual([await api.ready, api.flag("ide.global.notices")], ["disabled", notices]);
    for (const value of [undefined, null, "true", 1]) {
      source.set({ "ide.global.enable": value });
      assert.equal(api.state, "disabled");
    }
    source.set({ "ide.global.enable": true });
    await close();
    assert.deepEqual([api.state, disk.of("disabled")], ["enabled", []]);
  });

  it("stays disabled when a bad setting leaves it no service to ask", async () => {
    const { api } = await activate({ disk: await afterAKill(), source: null });
    assert.equal(await api.ready, "disabled");
  });

  it("does not hold one version's verdict against another", async () => {
    const { source, api } = await activate({ disk: await afterAKill(), id: "1.0.1" });
    source.fail();
    assert.equal(await api.ready, "enabled");
  });

  it("never acts on another supplier's value of the flag", async () => {
    const { source, control, api } = await activate();
    source.set({ "ide.global.enable": true });
    control.supply(new Map([["ide.global.enable", { value: false, source: "ide" }]]), undefined);
    assert.deepEqual([api.state, api.flag("ide.global.enable")], ["enabled", true]);
  });

  it("offers no override outside a test", async () => {
    const { api } = await activate();
    assert.throws(() => overrideFeature(api, "topicBrowser", true), /only in a test host/);
  });

  it("follows the last explicit verdict through any answers, outages and restarts", () => {
    const steps = fc.array(
      fc.constantFrom(true, false, "false", null, undefined, "outage", "restart"),
      { maxLength: 30 },
    );
    const property = fc.asyncProperty(steps, async (story) => {
      const disk = memoryDisk();
      let [enabled, scopes, window] = [true, 0, undefined];
      for (const step of ["restart", ...story]) {
        if (step === "restart") {
          await window?.close();
          window = await activate({ disk });
          window.api.whileEnabled((scope) => scope.add((scopes++, { dispose: () => scopes-- })));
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
