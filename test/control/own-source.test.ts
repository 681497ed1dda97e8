import assert from "node:assert/strict";
import { join } from "node:path";
import sinon from "sinon";
import { adopt } from "../support/adopter";
import { root } from "../support/cleanup";
import { testClock } from "../support/clock";

const KILL = "ide.global.enable";

describe("An author's fetchFlags", () => {
  let clock;
  beforeEach(() => void (clock = testClock({ isFrozen: true })));

  for (const entry of ["library.js", "rules.js"]) {
    it(`kills and revives, with the device's context, in ${entry}`, async () => {
      const fetchFlags = sinon.stub().resolves({ [KILL]: false, greeting: "hi" });
      const { control } = adopt({ fetchFlags }, { library: join(root, "dist", entry) });
      await clock.settle();
      assert.deepEqual([control.state, control.health.state], ["disabled", "polling"]);
      assert.equal(fetchFlags.args[0][0]["vscode.extension.version"], "1.0.0");
      fetchFlags.resolves({ [KILL]: true });
      await clock.pass(66_000);
      assert.deepEqual([control.state, control.flag("greeting")], ["enabled", "hello"]);
    });
  }

  it("is remembered for a start at which it fails, and is tried again after a second", async () => {
    const first = adopt({ fetchFlags: async () => ({ [KILL]: false, greeting: "hi" }) });
    await clock.settle();
    await first.close();

    const fetchFlags = sinon.stub().rejects(new Error("No route."));
    const { control } = adopt({ fetchFlags }, { storage: first.storage });
    await clock.pass(1200);
    assert.deepEqual(
      [control.state, control.flag("greeting"), control.health.state, fetchFlags.callCount],
      ["disabled", "hi", "remembered", 2],
    );
    assert.match(control.health.message, /No route/);
  });

  for (const [fault, outcome] of Object.entries({
    "throws at once": () => assert.fail("No."),
    "gives nothing": async () => undefined,
    "gives a list": async () => [],
    "gives a Map": async () => new Map([["greeting", "bad"]]),
    "gives text": async () => '{"greeting": "bad"}',
  })) {
    it(`keeps the last values when it ${fault}`, async () => {
      const fetchFlags = sinon.stub().callsFake(outcome);
      fetchFlags.onFirstCall().resolves({ greeting: "hi" });
      const { control } = adopt({ fetchFlags });
      await clock.pass(66_000);
      assert.deepEqual([control.flag("greeting"), control.health.state], ["hi", "remembered"]);
      assert.match(control.health.message, /fetchFlags/);
    });
  }

  it("has its signal aborted when it hangs, and at the end", async () => {
    const fetchFlags = sinon.spy(() => new Promise(() => {}));
    const { control } = adopt({ fetchFlags });
    await clock.until(() => fetchFlags.calledTwice);
    const aborted = () => fetchFlags.args.map(([, signal]) => signal.aborted);
    assert.deepEqual([control.state, aborted()], ["enabled", [true, false]]);
    await control.dispose();
    assert.deepEqual(aborted(), [true, true]);
  });

  it("is asked for a user too, whose answer never decides the kill switch", async () => {
    const { control } = adopt({
      fetchFlags: async ({ user }) => ({ [KILL]: !user, greeting: user?.key ?? "device" }),
    });
    control.identify({ key: "someone" });
    await clock.settle();
    assert.deepEqual([control.state, control.flag("greeting")], ["enabled", "someone"]);
  });

  it("is not called while remoteFlags is off", async () => {
    const fetchFlags = sinon.stub().resolves({});
    adopt({ fetchFlags }, { settings: { "hello.remoteFlags": false } });
    await clock.pass(120_000);
    sinon.assert.notCalled(fetchFlags);
  });

  it("is refused by name if it is no function, or stands beside another source", () => {
    for (const options of [{ fetchFlags: "url" }, { fetchFlags() {}, clientSideId: "ide" }]) {
      assert.throws(() => adopt(options), { name: "TypeError", message: /fetchFlags/ });
    }
  });
});
