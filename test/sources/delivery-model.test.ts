// The real rules source, records and reducer, between a host that misbehaves and a disk that does.
import assert from "node:assert/strict";
import fc from "fast-check";
import sinon from "sinon";
import { connect } from "../../src/control/connect";
import { defineCatalog } from "../../src/core/definitions";
import { Fault } from "../../src/platform/fault";
import { Storage } from "../../src/platform/storage";
import { Memory } from "../../src/sources/memory";
import { sources } from "../../src/sources/vendor-free";
import { memoryDisk } from "../support/disk";
import { recordingLog } from "../support/log";
import { holds } from "../support/seeded";

const PERIOD_MS = 5 * 60_000;
const YEAR_MS = 365 * 86_400_000;
const START = Date.UTC(2027, 0, 1);
/** The manual's promise: an honest host needs one poll, and one whose validator lies twelve. */
const POLLS_TO_LAND = { honest: 1, lying: 12 };

const KINDS = ["none", "wsl"];
const clause = (attribute, op, value) => ({
  contextKind: "device",
  attribute,
  op,
  values: [value],
});
const kills = {
  nobody: { clauses: [clause("vscode.remote", "in", "nowhere")], hits: () => false },
  everybody: { clauses: [], hits: () => true },
  wsl: { clauses: [clause("vscode.remote", "in", "wsl")], hits: ({ kind }) => kind === "wsl" },
  first: {
    clauses: [clause("vscode.extension.version", "semVerEqual", "1.0.0")],
    hits: ({ version }) => version === "1.0.0",
  },
  nextMonth: { clauses: [clause("now", "after", START + 30 * 86_400_000)], hits: () => false },
};

const step = (does, fields = {}) => fc.record({ does: fc.constant(does), ...fields });
const kind = fc.constantFrom(...KINDS);
const stories = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: step("publish", { kill: fc.constantFrom(...Object.keys(kills)) }) },
    { weight: 4, arbitrary: step("wait", { polls: fc.constantFrom(1, 1, 2, 12) }) },
    { weight: 4, arbitrary: step("restart", { kind }) },
    step("host", { is: fc.constantFrom("up", "up", "down", "down", "replaying") }),
    step("clock", { offset: fc.constantFrom(0, 0, YEAR_MS, -YEAR_MS) }),
    step("update"),
    step("damage", {
      kind,
      folder: fc.constantFrom("disabled", "remembered", "rules"),
      how: fc.constantFrom("corrupt", "busy"),
    }),
  ),
  { maxLength: 25, size: "max" },
);

class World {
  disk = memoryDisk();
  publications = ["nobody"];
  host = "up";
  version = "1.0.0";
  clockOffset = 0;
  windows = new Map();
  /** What a caching proxy holds, and gives to any request that does not tell it to ask again. */
  cached;
  /** The newest publication that any window has been sent. */
  delivered = -1;
  busyFolder;

  constructor(clock, validator) {
    this.clock = clock;
    this.validator = validator;
  }

  textOf(index) {
    const flag = {
      on: true,
      variations: [true, false],
      rules: [{ variation: 1, clauses: kills[this.publications[index]].clauses }],
      fallthrough: { variation: 0 },
    };
    const flags = { "ide.global.enable": flag };
    return JSON.stringify({ format: 1, sequence: index + 1, flags, segments: {} });
  }

  send = async ({ headers = {}, cache }) => {
    if (this.host === "down") throw new Fault("Connection refused.", "transient");
    const latest = this.host === "replaying" ? 0 : this.publications.length - 1;
    const etagOf = (index) => (this.validator === "lying" ? '"same"' : `"${index}"`);
    const isHeld = this.cached !== undefined && cache !== "reload";
    const isCurrent = !cache || etagOf(this.cached) === etagOf(latest);
    if (!isHeld || !isCurrent) this.cached = latest;
    const index = this.cached;
    const isUnchanged = headers["if-none-match"] === etagOf(index);
    if (!isUnchanged) this.delivered = Math.max(this.delivered, index);
    const fields = { etag: etagOf(index), date: new Date(START + performance.now()).toUTCString() };
    return {
      status: isUnchanged ? 304 : 200,
      header: (name) => fields[name],
      read: async (take) => isUnchanged || take(Buffer.from(this.textOf(index))),
    };
  };

  folder = (name) => {
    const folder = this.disk.folder(name);
    const read = async (...args) => {
      if (this.busyFolder !== name) return folder.read(...args);
      this.busyFolder = undefined;
      throw Object.assign(new Error("Busy."), { code: "EBUSY" });
    };
    return { ...folder, read };
  };

  async open(kind) {
    await this.close(kind);
    const { version, send } = this;
    const log = recordingLog();
    const storage = new Storage({ folder: this.folder }, log);
    const service = { rulesUrl: "https://host.test/rules.json" };
    const key = { extensionVersion: version, service: service.rulesUrl, windowKind: kind };
    const memory = new Memory(storage, key);
    const device = { key: "key", bucket: 0, os: {}, extensionVersion: version, remote: kind };
    const catalog = defineCatalog({});
    const options = { catalog, device, service, sources, memory, storage, send, log };
    const { store, source } = await connect(options);
    const following = new AbortController();
    this.windows.set(kind, { kind, version, store, storage, memory, following });
    await source.follow(following.signal);
  }

  async close(kind) {
    const window = this.windows.get(kind);
    if (!window) return;
    window.store.dispose();
    window.following.abort();
    await window.memory.saved;
    await window.storage.dispose();
    this.windows.delete(kind);
  }

  async play(step) {
    if (step.does === "publish") this.publications.push(step.kill);
    if (step.does === "host") this.host = step.is;
    if (step.does === "restart") await this.open(step.kind);
    // Polls come up to a tenth late, and a rule that reads the time is looked at each minute.
    if (step.does === "wait") await this.clock.tickAsync(step.polls * PERIOD_MS * 1.1 + 61_000);
    if (step.does === "clock") {
      this.clock.setSystemTime(Date.now() - this.clockOffset + step.offset);
      this.clockOffset = step.offset;
    }
    if (step.does === "update") {
      this.version = `${parseInt(this.version) + 1}.0.0`;
      for (const kind of KINDS) await this.open(kind);
    }
    if (step.does === "damage") await this.startOnDamagedDisk(step);
    await this.clock.tickAsync(0);
  }

  /** One kind of record is damaged once in a story, since two faults together may lose a kill. */
  async startOnDamagedDisk({ kind, folder, how }) {
    await this.close(kind);
    if (how === "busy") this.busyFolder = folder;
    else if (!this.wasCorrupted) {
      const records = this.disk.of(folder).filter((path) => path.endsWith(".json"));
      for (const path of records) this.disk.files.set(path, "{");
      this.wasCorrupted = true;
    }
    await this.open(kind);
  }

  look() {
    const entries = [...this.windows.values()].map(({ kind, version, store }) => [
      kind,
      { kind, version, isDisabled: store.state.kill !== undefined },
    ]);
    return new Map(entries);
  }
}

function checkStep(world, step, before) {
  const seen = world.publications.slice(0, world.delivered + 1);
  for (const [kind, window] of world.look()) {
    const was = before.get(kind);
    const isNewVersion = was.version !== window.version;
    const isMeant = seen.some((name) => kills[name].hits(window));
    // With no host to ask, nothing can tell that the clock is ahead.
    const mayBeTheClock = seen.includes("nextMonth") && world.hasBeenAhead;
    if (window.isDisabled) assert.ok(isMeant || mayBeTheClock, `A fault disabled ${kind}.`);

    const newest = kills[seen.at(-1) ?? "nobody"];
    if (was.isDisabled && !window.isDisabled && !isNewVersion) {
      const since = seen.slice(world.killedBy.get(kind));
      const wasLifted = since.some((name) => !kills[name].hits(window));
      assert.ok(wasLifted, `A fault revived ${kind}.`);
    }
    if (window.isDisabled && (!was.isDisabled || isNewVersion)) {
      const sequence = world.windows.get(kind).store.state.kill.version;
      world.killedBy.set(kind, sequence - 1);
    }
    if (isNewVersion && world.host === "down" && newest === kills.everybody) {
      assert.ok(!window.isDisabled, "An update was no way out.");
    }

    const hasPolled = step.does === "wait" && step.polls >= POLLS_TO_LAND[world.validator];
    if (hasPolled && world.host === "up") {
      const { hits } = kills[world.publications.at(-1)];
      assert.equal(window.isDisabled, hits(window), `The last word did not reach ${kind}.`);
    }
  }
}

describe("A published kill", () => {
  it("lands within the promised polls, and no fault alone brings or lifts one", () => {
    const clock = sinon.useFakeTimers({ now: START });
    // With no jitter, a story plays the same way each time.
    sinon.replace(Math, "random", () => 0);
    const validators = fc.constantFrom("honest", "lying");
    const property = fc.asyncProperty(stories, validators, async (story, validator) => {
      clock.reset();
      const world = Object.assign(new World(clock, validator), { killedBy: new Map() });
      for (const kind of KINDS) await world.open(kind);
      const ending = [
        { does: "host", is: "up" },
        { does: "wait", polls: POLLS_TO_LAND[validator] },
      ];
      for (const step of [...story, ...ending]) {
        const before = world.look();
        const offset = world.clockOffset;
        await world.play(step);
        world.hasBeenAhead ||= world.clockOffset > offset;
        checkStep(world, step, before);
      }
      for (const kind of KINDS) await world.close(kind);
      assert.equal(clock.countTimers(), 0);
    });
    return holds(property, Number(process.env.TEST_RUNS ?? 200));
  });
});
