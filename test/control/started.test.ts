import assert from "node:assert/strict";
import { adopt } from "../support/adopter";
import { testClock } from "../support/clock";
import { rulesHost } from "../support/sources";

const KILL = "ide.global.enable";

describe("A command, and the member started,", () => {
  let clock;
  let host;
  beforeEach(async () => {
    host = await rulesHost({ [KILL]: true });
    clock = testClock({ isFrozen: true });
  });

  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  /** Activates an extension with this start, and runs its command at once. */
  function activate(start) {
    const story = [];
    const window = adopt(host.options);
    const { control } = window;
    control.whileEnabled(start);
    control.command("hello.run", () => story.push("ran"));
    void control.started.then(() => story.push("started"));
    void window.execute("hello.run");
    return { ...window, story };
  }

  for (const [what, start, waitMs] of [
    ["wait for a start that is under way", () => sleep(3000), 3000],
    ["wait 10 s at most", () => new Promise(() => {}), 10_000],
    ["go on when a start fails", () => sleep(500).then(() => assert.fail("No.")), 500],
  ]) {
    it(what, async () => {
      const { story } = activate(start);
      await clock.pass(waitMs - 1);
      assert.deepEqual(story, []);
      await clock.pass(1);
      assert.deepEqual(story.toSorted(), ["ran", "started"]);
    });
  }

  it("do not wait when the extension is disabled, and the command does not run", async () => {
    host.set({ [KILL]: false });
    const { story, told } = activate(() => sleep(3000));
    await clock.settle();
    assert.deepEqual(story, ["started"]);
    assert.match(told().join(), /is disabled/);
  });

  it("wait again after a revival", async () => {
    host.set({ [KILL]: false });
    const { story, execute } = activate(() => sleep(3000));
    await clock.settle();
    host.set({ [KILL]: true });
    await clock.poll(host);
    void execute("hello.run");
    await clock.pass(2999);
    assert.deepEqual(story, ["started"]);
    await clock.pass(1);
    assert.deepEqual(story, ["started", "ran"]);
  });

  it("do not run the command if a kill comes during the wait", async () => {
    let answer = { [KILL]: true };
    host.options = { fetchFlags: async () => answer, pollSeconds: 1 };
    const { story } = activate(() => sleep(5000));
    await clock.settle();
    answer = { [KILL]: false };
    await clock.pass(11_000);
    assert.deepEqual(story, ["started"]);
  });
});
