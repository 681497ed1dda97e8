// Drives the reducer alone: two windows, one disk, and a service whose every answer a story gives.
import assert from "node:assert/strict";
import fc from "fast-check";
import { decide } from "../../src/core/decide";
import { defineCatalog } from "../../src/core/definitions";
import { reduce } from "../../src/core/state/reduce";
import { initialState } from "../../src/core/state/state";
import { holds } from "../support/seeded";

const KILL = "ide.global.enable";
const BLOCKS = "ide.features.blocked";
const STALE_MS = 5 * 60_000;
const FOR_THE_USER = "for the user alone";

const catalog = defineCatalog({});
const device = { kind: "device", key: "device", "vscode.extension.version": "1.0.0" };
const someone = { kind: "multi", device, user: { key: "someone" } };

const step = (does, fields = {}) =>
  fc.record({ does: fc.constant(does), window: fc.nat(1), ...fields });
const enable = fc.constantFrom(true, true, false, false, null, undefined, "false");
const lag = fc.constantFrom(0, 0, 0, 1, 2, 3);
const stories = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: step("publish", { enable, blocks: fc.boolean() }) },
    { weight: 4, arbitrary: step("poll", { lag }) },
    { weight: 2, arbitrary: step("ask", { lag }) },
    { weight: 2, arbitrary: step("answer") },
    { weight: 2, arbitrary: step("wait", { ms: fc.constantFrom(1, 61_000, 301_000) }) },
    ...["push", "patch", "pollUser", "fail", "restart", "signIn", "signOut"].map((does) =>
      step(does),
    ),
  ),
  { maxLength: 60, size: "max" },
);

class World {
  now = 1e12;
  publications = [{ enable: true, blocks: false }];
  disk = { stored: {}, rules: undefined };
  windows = [];

  /** @param service `versions`, `no versions` or `rules` */
  constructor(service) {
    this.service = service;
    this.open(0);
    this.open(1);
  }

  get latest() {
    return this.publications.length - 1;
  }

  open(index) {
    const window = { state: initialState(catalog, device), newest: -1 };
    this.windows[index] = window;
    this.dispatch(window, { kind: "stored", stored: this.disk.stored });
    const { rules } = this.disk;
    if (rules) this.dispatch(window, { kind: "rules", rules, from: "storage" });
  }

  dispatch(window, event) {
    const { state, effects } = reduce(Object.freeze(window.state), event, this.now);
    window.state = state;
    for (const effect of effects) {
      if (effect.kind === "store") this.store(effect.stored);
      if (effect.kind === "storeRules") this.storeRules(effect.rules, window);
    }
  }

  store({ flags = this.disk.stored.flags, kill }) {
    this.disk.stored = { flags, kill };
    for (const window of this.windows) {
      this.dispatch(window, { kind: "stored", stored: this.disk.stored });
    }
  }

  storeRules(rules, writer) {
    this.disk.rules = rules;
    for (const window of this.windows.filter((other) => other !== writer)) {
      this.dispatch(window, { kind: "rules", rules, from: "window" });
    }
  }

  answerOf(index, context) {
    const { enable, blocks } = this.publications[index];
    const isUser = context.kind === "multi";
    const values = {
      [KILL]: isUser ? !enable : enable,
      [BLOCKS]: blocks ? ["risky"] : [],
      greeting: isUser ? FOR_THE_USER : "hello",
    };
    const version = this.service === "no versions" ? undefined : index;
    const present = Object.entries(values).filter(([, value]) => value !== undefined);
    return new Map(present.map(([key, value]) => [key, { value, version }]));
  }

  deliver(window, { index, askedAt, kind = "values", context = device }) {
    if (this.service !== "rules") {
      const answer = this.answerOf(index, context);
      return this.dispatch(window, { kind, answer, context, askedAt });
    }
    const rules = {
      text: `publication ${index}`,
      sequence: index,
      fetchedAt: this.now,
      fetchedBy: "1.0.0",
      evaluate: (asked) => this.answerOf(index, asked),
    };
    return this.dispatch(window, { kind: "rules", rules, from: "service" });
  }

  /** Gives what was delivered for the device, if anything was. */
  play({ does, window: which, lag, ms, ...publication }) {
    const window = this.windows[which];
    const request = {
      index: Math.max(0, this.latest - (lag ?? 0)),
      askedAt: window.state.revision,
    };
    if (does === "publish") this.publications.push(publication);
    if (does === "wait") this.now += ms;
    if (does === "restart") this.open(which);
    if (does === "ask") window.request = request;
    if (does === "fail") this.dispatch(window, { kind: "error", message: "No.", context: device });
    if (does === "signIn") this.dispatch(window, { kind: "user", context: someone });
    if (does === "signOut") this.dispatch(window, { kind: "user", context: undefined });
    if (does === "pollUser" && this.service !== "rules") {
      this.deliver(window, { ...request, context: someone });
    }
    const delivery = {
      poll: request,
      answer: window.request,
      push: { index: this.latest },
      patch: { index: this.latest, kind: "patch" },
    }[does];
    if (!delivery) return undefined;
    window.request = does === "answer" ? undefined : window.request;
    const isOvertaken = delivery.askedAt !== undefined && delivery.askedAt !== request.askedAt;
    this.deliver(window, delivery);
    return { ...delivery, isOvertaken };
  }

  look() {
    return this.windows.map(({ state }) => {
      const choices = { user: {}, accounts: {} };
      const decision = decide({ catalog, channel: "release", choices, flagState: state });
      const { version, at } = state.device.flags?.get(KILL) ?? {};
      return {
        isDisabled: decision.state === "disabled",
        isBlocked: state.device.flags?.get(BLOCKS)?.value?.length > 0,
        isBlockedForUser: decision.flags.get(BLOCKS).value.length > 0,
        greeting: decision.flags.get("greeting")?.value,
        isStoredKill: this.disk.stored.kill !== undefined,
        isSignedIn: state.user !== undefined,
        seen: { version, at },
      };
    });
  }
}

function checkStep(world, step, delivered, before) {
  const said = delivered && world.publications[delivered.index];
  for (const [index, now] of world.look().entries()) {
    const isOwn = index === step.window;
    // A window that restarts, or has not yet been answered, may take what the other one stored.
    const anyWas = (field, value) => before.some((window) => window[field] === value);
    const was = before[index];

    if (now.isDisabled && !anyWas("isDisabled", true) && step.does !== "restart") {
      assert.equal(said?.enable, false, "It disabled itself.");
    }
    if (!now.isDisabled && was.isDisabled && step.does !== "restart") {
      assert.ok(said?.enable === true || anyWas("isDisabled", false), "It revived itself.");
    }
    if (!now.isBlocked && was.isBlocked && step.does !== "restart") {
      assert.ok(said?.blocks === false || anyWas("isBlocked", false), "A block was lifted.");
    }
    if (was.isStoredKill && !now.isStoredKill && world.service !== "rules") {
      assert.equal(said?.enable, true, "A stored kill was erased.");
    }
    if (step.does === "pollUser" && isOwn && now.isSignedIn && world.service !== "rules") {
      const { blocks } = world.publications[world.latest];
      assert.equal(now.isBlockedForUser, blocks, "A user's current answer was ignored.");
    }
    if (!now.isSignedIn) assert.notEqual(now.greeting, FOR_THE_USER);
    if (!isOwn || !delivered) continue;

    const staleMs = world.service === "rules" ? Infinity : STALE_MS;
    const isStale = was.seen.version > delivered.index && world.now - was.seen.at < staleMs;
    const isOlder = delivered.isOvertaken && !(delivered.index >= (was.seen.version ?? -1));
    const isInDoubt = delivered.isOvertaken && world.service === "no versions";
    if (isInDoubt) {
      assert.ok(anyWas("isDisabled", now.isDisabled), "An overtaken answer brought a verdict.");
    } else if (isStale || isOlder) {
      assert.equal(now.isDisabled, was.isDisabled, "An older answer changed the verdict.");
    } else if (delivered.index === world.latest) {
      assert.equal(now.isBlocked, said.blocks, "A current answer was ignored.");
      if (said.blocks && !was.isBlocked) assert.ok(now.isBlockedForUser, "A user escaped a block.");
      if (typeof said.enable === "boolean") assert.equal(now.isDisabled, !said.enable);
    }
  }
  const onDisk = JSON.stringify([...(world.disk.stored.flags ?? []), world.disk.stored.kill]);
  assert.doesNotMatch(onDisk, /someone|for the user/);
}

/** When both windows have had the last word, it also holds for a start that hears nothing. */
function checkEnding(world, enable) {
  world.play({ does: "publish", window: 0, enable, blocks: !enable });
  for (const does of ["poll", "restart", "fail"]) {
    for (const window of [0, 1]) world.play({ does, window });
    const outcomes = world.look().map(({ isDisabled, isBlocked }) => [isDisabled, isBlocked]);
    assert.deepEqual(outcomes, Array(2).fill([!enable, !enable]), `After each ${does}.`);
  }
}

describe("The reducer keeps the publisher's decision", () => {
  for (const service of ["versions", "no versions", "rules"]) {
    it(`through any order of answers, lags, outages, restarts and users, with ${service}`, () => {
      const property = fc.property(stories, fc.boolean(), (story, lastWord) => {
        const world = new World(service);
        for (const step of story) {
          const before = world.look();
          checkStep(world, step, world.play(step), before);
        }
        checkEnding(world, lastWord);
      });
      holds(property, Number(process.env.TEST_RUNS ?? 500));
    });
  }
});
