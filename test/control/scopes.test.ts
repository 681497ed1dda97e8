import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import sinon from "sinon";
import { defineCatalog } from "../../src/core/definitions";
import { createTestControl } from "../../src/testing";
import { defer } from "../support/cleanup";
import { closedPort } from "../support/servers";
import { becomes } from "../support/wait";

const catalog = defineCatalog({
  features: { extra: { description: "", maintainer: "", stage: "release", live: true } },
});
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function begin() {
  const { control, flags, log, dispose } = createTestControl(catalog);
  defer(() => void dispose());
  const story = [];
  return {
    ...{ control, flags, story },
    errors: () => log.filter((line) => line.includes("failed")),
    flip: (...verdicts) => verdicts.forEach((on) => flags.set({ "ide.global.enable": on })),
    quick: (name) => ({ dispose: () => void story.push(name) }),
    slow: (name, ms) => ({ dispose: () => sleep(ms).then(() => story.push(name)) }),
  };
}

describe("A scope", () => {
  let clock;
  beforeEach(() => void (clock = sinon.useFakeTimers()));

  it("takes what its start returns or resolves to, once, and nothing that is not disposable", async () => {
    const { control, flip, quick, story, errors } = begin();
    const both = quick("both");
    control.whileEnabled(() => quick("returned"));
    control.whileEnabled(async () => quick("resolved"));
    control.whileEnabled((scope) => (scope.add(both), both));
    for (const other of [7, null, "text", {}]) control.whileEnabled(() => other);
    await clock.tickAsync(0);
    flip(false);
    assert.deepEqual([story, errors()], [["both", "resolved", "returned"], []]);
  });

  it("tears down in reverse, each kind of disposable, and awaits each step", async () => {
    const { control, flip, quick, slow, story } = begin();
    const symbolic = { [Symbol.dispose]: quick("symbol").dispose };
    const asyncSymbolic = { [Symbol.asyncDispose]: slow("async symbol", 200).dispose };
    control.whileEnabled((scope) =>
      scope.add(symbolic, slow("slow", 100), asyncSymbolic, quick("last in")),
    );
    flip(false);
    assert.deepEqual(story, ["last in"]);
    await clock.tickAsync(300);
    assert.deepEqual(story, ["last in", "async symbol", "slow", "symbol"]);
  });

  it("logs a disposal that rejects, and disposes the rest", async () => {
    const { control, flip, quick, story, errors } = begin();
    const failing = { dispose: () => Promise.reject(new Error("It broke.")) };
    control.whileEnabled((scope) => scope.add(quick("rest"), failing));
    flip(false);
    await clock.tickAsync(0);
    assert.deepEqual(story, ["rest"]);
    assert.match(errors().join(), /failed to end: Error: It broke\.\n +at /);
  });

  it("is aborted at once by a kill, waits for its start, and disposes what came late", async () => {
    const { control, flip, quick, story } = begin();
    let signal;
    control.whileEnabled(async (scope) => {
      signal = scope.signal;
      scope.add(quick("client"));
      await sleep(500);
      story.push("started");
      scope.add(quick("late"));
    });
    flip(false);
    assert.deepEqual([control.state, signal.aborted, story], ["disabled", true, []]);
    await clock.tickAsync(500);
    assert.deepEqual(story, ["started", "late", "client"]);
  });

  for (const last of [true, false]) {
    it(`ends a burst of flips in its last, ${last}, and never overlaps`, async () => {
      const { control, flip, slow, story } = begin();
      control.whileEnabled(() => (story.push("start"), slow("stop", 100)));
      flip(false, true, false, true, last);
      await clock.tickAsync(1000);
      assert.deepEqual(story, ["start", "stop", ...(last ? ["start"] : [])]);
    });
  }

  it("goes on after 10 s, says what did not end, and disposes what was behind it", async () => {
    const { control, flip, quick, story, errors } = begin();
    class Hanging {
      dispose = () => new Promise(() => {});
    }
    control.whileEnabled(
      (scope) => (story.push("start"), scope.add(quick("behind"), new Hanging())),
    );
    flip(false, true);
    await clock.tickAsync(9999);
    assert.deepEqual(story, ["start"]);
    await clock.tickAsync(1);
    assert.deepEqual(story, ["start", "behind", "start"]);
    assert.match(errors().join(), /disposal of a Hanging did not end within 10 s/);
  });

  it("stops a client whose start takes longer than that, once it can be stopped", async () => {
    const { control, flip, quick, story, errors } = begin();
    let state = "starting";
    const client = { dispose: async () => state === "running" && (state = "stopped") };
    control.whileEnabled(async (scope) => {
      scope.add(quick("provider"), client);
      state = await sleep(15_000).then(() => "running");
    });
    flip(false);
    await clock.tickAsync(10_000);
    assert.deepEqual(story, ["provider"]);
    assert.match(errors().join(), /Its start did not end/);
    await clock.tickAsync(5000);
    assert.deepEqual([state, story], ["stopped", ["provider"]]);
  });

  it("is disposed if its start fails, leaves the others, and is tried again only after a kill", async () => {
    const { control, flip, flags, quick, story } = begin();
    control.whileEnabled(() => quick("other"));
    control.whileEnabled(async (scope) => {
      scope.add(quick("half made"));
      throw new Error("No.");
    });
    await clock.tickAsync(0);
    flags.set({ unrelated: 1 });
    await clock.tickAsync(0);
    assert.deepEqual(story, ["half made"]);
    flip(false, true);
    await clock.tickAsync(0);
    assert.deepEqual(story, ["half made", "other", "half made"]);
  });

  it("follows a feature too, if it is given one", () => {
    const { control, flags, quick, story } = begin();
    control.whileEnabled(() => (story.push("start"), quick("stop")), "extra");
    for (const blocked of [["extra"], []]) flags.set({ "ide.features.blocked": blocked });
    assert.deepEqual(story, ["start", "stop", "start"]);
  });

  it("is what dispose() waits for, and none starts after that", async () => {
    const { control, flip, slow, story } = begin();
    control.whileEnabled(() => slow("stopped", 3000));
    void control.dispose().then(() => story.push("disposed"));
    control.whileEnabled(() => story.push("too late"));
    flip(false, true);
    await clock.tickAsync(3000);
    assert.deepEqual([story, clock.countTimers()], [["stopped", "disposed"], 0]);
  });
});

describe("A server in a scope", () => {
  it("has its port back when it is killed and revived at once", async () => {
    const { control, flip, story, errors } = begin();
    const { port } = await closedPort();
    control.whileEnabled(async () => {
      const server = net.createServer().listen(port, "127.0.0.1");
      await once(server, "listening");
      story.push("listening");
      return server;
    });
    flip(false, true);
    await becomes(() => story, ["listening", "listening"]);
    await control.dispose();
    assert.deepEqual(errors(), []);
  });
});
