import assert from "node:assert/strict";
import fc from "fast-check";
import sinon from "sinon";
import { Emitter } from "../../src/core/events";
import { statusFault } from "../../src/platform/fault";
import { controlOver } from "../support/control";
import { memoryDisk } from "../support/disk";
import { holds } from "../support/seeded";

const [KILL, BLOCKS] = ["ide.global.enable", "ide.features.blocked"];
const STALE_MS = 5 * 60_000;
const FOR_THE_USER = "for the user alone";

const window = fc.nat(1);
const step = (does, fields = {}) => fc.record({ does: fc.constant(does), window, ...fields });
const enable = fc.constantFrom(true, true, false, false, null, undefined, "false");
const steps = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: step("publish", { enable, blocks: fc.boolean() }) },
    { weight: 4, arbitrary: step("answer", { lag: fc.constantFrom(0, 0, 1, 2, 3) }) },
    { weight: 2, arbitrary: step("push") },
    { weight: 2, arbitrary: step("wait", { ms: fc.constantFrom(1, 999, 5000, 61_000, 301_000) }) },
    ...["fail", "ping", "restart", "signIn", "signOut"].map((does) => step(does)),
  ),
  { maxLength: 50, size: "max" },
);
const slowness = fc.constantFrom(0, 0, 300, 4000);

const sleep = (ms) => ms && new Promise((resolve) => setTimeout(resolve, ms));

/** Two windows of one install, and a service whose every answer the story gives by hand. */
class World {
  disk = memoryDisk();
  history = [{ enable: true, blocks: false }];
  windows = [];
  /** For each flag, the highest version that has been delivered, and when it first was. */
  highest = {};

  constructor(clock, startMs, endMs) {
    Object.assign(this, { clock, startMs, endMs });
  }

  async open(at) {
    const [news, polls, storage] = [new Emitter(), [], this.disk.open()];
    const poll = (context, signal) =>
      new Promise((resolve, reject) =>
        polls.push({ context, signal, resolve, reject, version: this.history.length - 1 }),
      );
    const opened = controlOver({ poll, onNews: news.event }, { storage, waitMs: 0 });
    const window = (this.windows[at] = { ...opened, news, polls, storage, alive: 0, most: 0 });
    opened.api.whileEnabled(async (scope) => {
      window.most = Math.max(window.most, ++window.alive);
      scope.add({ dispose: async () => (await sleep(this.endMs), window.alive--) });
      await sleep(this.startMs);
    });
    await opened.started;
  }

  answerOf(version, context = {}) {
    const { enable, blocks } = this.history[version];
    const isUser = context.kind === "multi";
    const values = { [KILL]: isUser ? !enable : enable, [BLOCKS]: blocks ? ["statusBar"] : [] };
    const entries = Object.entries({ ...values, greeting: isUser ? FOR_THE_USER : "hello" });
    const present = entries.filter(([, value]) => value !== undefined);
    return new Map(present.map(([key, value]) => [key, { value, version }]));
  }

  /** Gives what was delivered, if anything. */
  async play({ does, window: at, lag, ms, ...published }) {
    const window = this.windows[at];
    const pending = () => window.polls.find(({ signal }) => !signal.aborted);
    if (does === "publish") this.history.push(published);
    if (does === "wait") await this.clock.tickAsync(ms);
    if (does === "ping") window.news.fire({ kind: "ping" });
    if (does === "signIn") window.api.identify({ key: "someone", email: "someone@example.com" });
    if (does === "signOut") window.api.identify(undefined);
    if (does === "restart") {
      void Promise.all([window.control.dispose(), window.storage.dispose()]);
      await this.open(at);
    }
    if (does === "push") {
      const version = this.history.length - 1;
      for (const poll of window.polls) poll.isOvertaken = true;
      window.news.fire({ kind: "answer", answer: this.answerOf(version) });
      return { version, isForDevice: true };
    }
    if (does !== "answer" && does !== "fail") return undefined;
    if (!pending()) void window.control.follower.refresh();
    await this.clock.tickAsync(0);
    const poll = pending();
    if (does === "fail") return void poll.reject(statusFault(503));
    const version = Math.max(0, poll.version - lag);
    poll.resolve(this.answerOf(version, poll.context));
    return { version, isForDevice: poll.context.kind === "device", isOvertaken: poll.isOvertaken };
  }

  look() {
    return this.windows.map(({ api, control }) => ({
      disabled: api.state === "disabled",
      blocked: api.flag(BLOCKS).length > 0,
      deviceBlocked: control.follower.holdings.device?.get(BLOCKS)?.vetted.length > 0,
    }));
  }

  isStale(key, version) {
    const highest = this.highest[key];
    return highest?.version > version && Date.now() - highest.at < STALE_MS;
  }
}

async function live(story, startMs, endMs, clock) {
  const world = new World(clock, startMs, endMs);
  for (const at of [0, 1]) await world.open(at);

  for (const step of story) {
    const before = world.look();
    const delivered = await world.play(step);
    await clock.tickAsync(0);
    const said = delivered && world.history[delivered.version];
    const isFresh = (key) => delivered && !world.isStale(key, delivered.version);

    for (const [at, now] of world.look().entries()) {
      const isOwn = at === step.window;
      // A window that restarts may take what either window knew.
      const was = (field, value) =>
        (step.does === "restart" && isOwn ? before : [before[at]]).some((w) => w[field] === value);
      const verdict = delivered?.isForDevice ? said.enable : undefined;
      if (now.disabled && !was("disabled", true))
        assert.equal(verdict, false, "disabled by itself");
      if (!now.disabled && !was("disabled", false)) {
        assert.ok(verdict === true && isFresh(KILL), "revived with no fresh true");
      }
      const lifts = said?.blocks === false && isFresh(BLOCKS);
      if (!now.deviceBlocked && !was("deviceBlocked", false))
        assert.ok(lifts, "a block was lifted");
      // Without a user, what the device was told shows.
      const isDevices = !now.deviceBlocked && /^(sign|restart)/.test(step.does);
      if (!now.blocked && !was("blocked", false))
        assert.ok(lifts || isDevices, "a user's was lifted");

      const { api, most, control } = world.windows[at];
      if (step.does === "push" && isOwn) {
        assert.equal(now.deviceBlocked, said.blocks);
        if (typeof verdict === "boolean") assert.equal(now.disabled, !verdict);
      }
      if (!control.user) assert.notEqual(api.flag("greeting"), FOR_THE_USER);
      assert.ok(most <= 1, "two instances at once");
    }
    assert.doesNotMatch([...world.disk.files.values()].join(), /someone|for the user/);

    const isAccepted = { [KILL]: said && said.enable !== undefined && said.enable !== "false" };
    // A poll that a push has overtaken is dropped unread.
    for (const key of delivered?.isForDevice && !delivered.isOvertaken ? [KILL, BLOCKS] : []) {
      if (isAccepted[key] === false || world.highest[key]?.version >= delivered.version) continue;
      world.highest[key] = { version: delivered.version, at: Date.now() };
    }
  }

  await clock.tickAsync(20_000);
  for (const { api, alive, control } of world.windows) {
    assert.equal(alive, api.state === "enabled" ? 1 : 0);
    void control.dispose();
  }
  await clock.tickAsync(20_000);
  assert.deepEqual([world.windows.map(({ alive }) => alive), clock.countTimers()], [[0, 0], 0]);
}

describe("The publisher's decision", () => {
  it("holds through any order of answers, lags, outages, restarts, windows and users", () => {
    const clock = sinon.useFakeTimers({ now: 1e12 });
    // With no jitter, a story plays the same way each time.
    sinon.replace(Math, "random", () => 0);
    const property = fc.asyncProperty(steps, slowness, slowness, (...given) => {
      clock.reset();
      return live(...given, clock);
    });
    return holds(property, Number(process.env.TEST_RUNS ?? 300));
  });
});
