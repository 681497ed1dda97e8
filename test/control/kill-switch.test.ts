import assert from "node:assert/strict";
import fc from "fast-check";
import { overrideFeature } from "../../src/testing";
import { adopt, via } from "../support/adopter";
import { inScope, scratchFolder } from "../support/cleanup";
import { testClock } from "../support/clock";
import { cachesPerWindow, contextIn } from "../support/scripted-services";
import { holds } from "../support/seeded";
import { httpServer, reply } from "../support/servers";
import { storedFiles } from "../support/storage";
import { becomes } from "../support/wait";

const KILL = "ide.global.enable";
const notices = [{ message: "It loses data." }];

/** A service that leaves each poll for the test to answer. */
async function slowService() {
  const waiting = [];
  const service = await httpServer(({ url }, response) => {
    if (url.includes("/evalx/")) waiting.push({ kind: contextIn(url).kind, response });
    else reply(response, 404, {});
  });
  async function answer(kind, enable) {
    await becomes(() => waiting.some((poll) => poll.kind === kind), true);
    const { response } = waiting.findLast((poll) => poll.kind === kind);
    reply(response, 200, { [KILL]: { value: enable }, greeting: { value: kind } });
  }
  return { url: service.url, waiting, answer };
}

describe("The kill switch", () => {
  let clock;
  let open;
  beforeEach(async () => {
    clock = testClock({ isFrozen: true });
    open = await cachesPerWindow(clock);
  });

  async function afterAKill() {
    const { hear, close, storage } = await open();
    await hear(1, { [KILL]: false, "ide.global.notices": notices });
    await close();
    return storage;
  }

  for (const [waitMs, waited] of [
    [undefined, 2000],
    [300, 300],
  ]) {
    it(`waits ${waited} ms for a first answer, goes on enabled, and acts on a late one`, async () => {
      const service = await slowService();
      const { control } = adopt(via(service, { waitMs }));
      await becomes(() => service.waiting.length, 1);
      await clock.jump(waited - 1);
      assert.equal(control.state, "starting");
      await clock.jump(1);
      assert.equal(await control.ready, "enabled");
      await service.answer("device", false);
      await becomes(() => control.state, "disabled");
    });
  }

  it("does not wait at all with waitMs: 0, but for what is remembered", async () => {
    const storage = await afterAKill();
    const options = via(await slowService(), { waitMs: 0 });
    assert.equal(await adopt(options).control.ready, "enabled");
    assert.equal(await adopt(options, { storage }).control.ready, "disabled");
  });

  it("waits for the values of a user who is known at the start", async () => {
    const service = await slowService();
    const { control } = adopt(via(service));
    control.identify({ key: "someone" });
    const atStart = new Promise((resolve) =>
      control.whileEnabled(() => resolve(control.flag("greeting"))),
    );
    await service.answer("device", true);
    await becomes(() => Boolean(control.health.answeredAt), true);
    assert.equal(control.state, "starting");
    await service.answer("multi", true);
    assert.equal(await atStart, "multi");
  });

  it("does not wait for a user's values to kill", async () => {
    const service = await slowService();
    const { control } = adopt(via(service));
    control.identify({ key: "someone" });
    await service.answer("device", false);
    assert.equal(await control.ready, "disabled");
  });

  it("has the default notice only while a configured service has never answered", async () => {
    const { control, hear, goOffline } = await open();
    assert.match(control.flag("ide.global.notices")[0].message, /Unable to reach 127\.0\.0\.1/);
    await hear(1, {});
    await goOffline();
    assert.deepEqual(control.flag("ide.global.notices"), []);

    const unconfigured = adopt({}).control;
    assert.equal(await unconfigured.ready, "enabled");
    assert.deepEqual(unconfigured.flag("ide.global.notices"), []);
  });

  it("stays disabled offline, with its notices, until an explicit true", async () => {
    const storage = await afterAKill();
    const { control, hear, close } = await open({ storage });
    assert.equal(await control.ready, "disabled");
    assert.deepEqual(control.flag("ide.global.notices"), notices);
    await hear(2, {});
    assert.equal(control.state, "disabled");
    for (const value of [undefined, null, "true", 1]) {
      await hear(2, { [KILL]: value });
      assert.equal(control.state, "disabled");
    }
    await hear(3, { [KILL]: true });
    await close();
    assert.deepEqual([control.state, storedFiles(storage, "disabled")], ["enabled", []]);
  });

  it("stays disabled when a bad setting leaves it no service to ask", async () => {
    const storage = await afterAKill();
    const settings = { "hello.launchDarkly.baseUrl": "not an address" };
    const { control } = adopt(via(await slowService()), { storage, settings });
    assert.deepEqual([await control.ready, control.health.state], ["disabled", "not_configured"]);
  });

  it("does not hold one version's verdict against another", async () => {
    const { control } = await open({ storage: await afterAKill(), manifest: { version: "1.0.1" } });
    assert.equal(await control.ready, "enabled");
  });

  it("offers no override outside a test", () => {
    assert.throws(() => overrideFeature(adopt({}).control, "risky", true), /only in a test host/);
  });

  it("follows the last explicit verdict through any answers, outages and restarts", () => {
    const steps = fc.array(
      fc.constantFrom(true, false, "false", null, undefined, "outage", "restart"),
      { maxLength: 30, size: "max" },
    );
    async function live(story) {
      const storage = scratchFolder();
      let enabled = true;
      let scopes = 0;
      let window;
      for (const step of ["restart", ...story]) {
        if (step === "restart") {
          await window?.close();
          window = await open({ storage });
          window.control.whileEnabled(() => {
            scopes++;
            return { dispose: () => scopes-- };
          });
        } else if (step === "outage") await window.goOffline();
        else await window.hear(undefined, { [KILL]: step });
        if (typeof step === "boolean") enabled = step;
        assert.deepEqual(
          [window.control.state, scopes],
          enabled ? ["enabled", 1] : ["disabled", 0],
        );
      }
    }
    return holds(
      fc.asyncProperty(steps, (story) => inScope(() => live(story))),
      15,
    );
  });
});
