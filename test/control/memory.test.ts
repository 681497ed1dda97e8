import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sinon from "sinon";
import { Emitter } from "../../src/core/events";
import { adopt, via } from "../support/adopter";
import { scratchFolder } from "../support/cleanup";
import { controlOver } from "../support/control";
import { memoryDisk } from "../support/disk";
import { flagService } from "../support/flag-service";
import { reply } from "../support/servers";
import { becomes } from "../support/wait";

const [MINUTE, DAY] = [60_000, 86_400_000];
const KILL = "ide.global.enable";

describe("What is remembered", () => {
  const served = { greeting: "hi", "ide.features.blocked": ["risky"], "ide.feature.fresh": true };
  const read = (control) => [
    control.flag("greeting"),
    control.isEnabled("risky"),
    control.isEnabled("fresh"),
  ];

  async function afterARun(service) {
    const { control, storage, close } = adopt(via(service));
    await becomes(() => read(control), ["hi", false, true]);
    assert.equal(control.explain("greeting").source, "remote");
    await close();
    return storage;
  }

  for (const [outage, answer] of [
    ["answers 503", (_, response) => reply(response, 503, {})],
    ["hangs", () => {}],
  ]) {
    it(`holds a block, a rollout and a flag while the service ${outage}`, async () => {
      const service = await flagService(served);
      const storage = await afterARun(service);
      service.answer = answer;
      const { control, told } = adopt(via(service, { waitMs: 0 }), { storage });
      const atStart = await new Promise((resolve) =>
        control.whileEnabled(() => resolve(read(control))),
      );
      assert.deepEqual(atStart, ["hi", false, true]);
      const { at, ...explained } = control.explain("greeting");
      assert.deepEqual(explained, { value: "hi", source: "remembered" });
      assert.deepEqual(control.explain("risky"), { value: false, source: "blocked", at });
      assert.ok(Date.parse(at) <= Date.now());
      assert.deepEqual(
        [control.health.state, control.flag("ide.global.notices"), told()],
        ["remembered", [], []],
      );

      await service.set({});
      service.heal();
      service.cut();
      await becomes(() => read(control), ["hello", true, false]);
    });
  }

  it("is not another version's, or another service's", async () => {
    const service = await flagService(served);
    const storage = await afterARun(service);
    await service.stop();
    for (const { control } of [
      adopt(via(service), { storage, manifest: { version: "1.0.1" } }),
      adopt(via(service, { clientSideId: "other" }), { storage }),
    ]) {
      await control.ready;
      assert.deepEqual(read(control), ["hello", true, false]);
      assert.equal(
        control.flag("ide.global.notices")[0].message,
        `Unable to reach ${service.address}`,
      );
    }
  });

  it("is in folders that 0.1.0 never opens, so that it sets nothing aside", async () => {
    const service = await flagService({ ...served, "ide.global.notices": [{ message: "Hi" }] });
    const { storage, told, close } = adopt(via(service, { identity: "install" }));
    await becomes(told, ["warning: Hi"]);
    await close();
    const files = readdirSync(join(storage, "signalbox"), { recursive: true }).filter((path) =>
      path.includes("."),
    );
    assert.deepEqual(files.map((path) => path.split(/[\\/]/)[0]).sort(), [
      "identity",
      "install",
      "remembered",
      "shown",
    ]);
  });

  it("is done without, in one plain line, where nothing can be stored", async () => {
    const storage = join(scratchFolder(), "file");
    writeFileSync(storage, "");
    const service = await flagService({ ...served, "ide.global.notices": [{ message: "Hi" }] });
    for (let start = 0; start < 2; start++) {
      const { control, told, toasts, problems, close } = adopt(via(service), { storage });
      await becomes(told, ["warning: Hi"]);
      toasts[0].press("Don't Show Again");
      await becomes(
        () => [read(control), service.contexts.length],
        [["hi", false, true], start + 1],
      );
      await close();
      assert.match(
        problems().join("\n"),
        /^warn: \S+ cannot be used: a file is in the way of that folder\.[^\n]*$/,
      );
      assert.equal(told().length, 1);
    }
    assert.equal(service.contexts[0]["rollout.bucket"], service.contexts[1]["rollout.bucket"]);
  });
});

describe("With a clock, what is remembered", () => {
  let clock;
  beforeEach(() => void (clock = sinon.useFakeTimers({ now: 1e12 })));

  async function open(disk, id) {
    const news = new Emitter();
    const window = controlOver({ onNews: news.event }, { storage: disk.open(), id, waitMs: 0 });
    await window.started;
    async function hear(version, values) {
      const answer = new Map(
        Object.entries(values).map(([key, value]) => [key, { value, version }]),
      );
      news.fire({ kind: "answer", answer });
      await clock.tickAsync(0);
    }
    await clock.tickAsync(0);
    return { ...window, hear };
  }

  it("ignores a lower version for five minutes, across a restart too, and then believes it", async () => {
    const disk = memoryDisk();
    const first = await open(disk);
    await first.hear(8, { [KILL]: false });
    await first.hear(7, { [KILL]: true });
    assert.equal(first.api.state, "disabled");
    await first.control.dispose();

    const { api, hear } = await open(disk);
    await clock.tickAsync(5 * MINUTE - 1);
    await hear(1, { [KILL]: true });
    assert.deepEqual([api.state, disk.of("disabled").length], ["disabled", 1]);
    await clock.tickAsync(1);
    await hear(1, { [KILL]: true });
    assert.deepEqual([api.state, disk.of("disabled").length], ["enabled", 0]);
  });

  it("keeps another window's kill from a window whose own cache lags", async () => {
    const disk = memoryDisk();
    const windows = [await open(disk), await open(disk)];
    await windows[1].hear(6, { [KILL]: false, other: 1 });
    await windows[0].hear(8, { [KILL]: false });
    await windows[1].hear(7, { [KILL]: true, other: 2 });
    const states = [...windows, await open(disk)].map(({ api }) => api.state);
    assert.deepEqual(states, ["disabled", "disabled", "disabled"]);
    assert.match(disk.files.get("remembered/1.0.0.json"), /"value":false,"version":8/);
  });

  it("never replaces a window's own values, since another's context may differ", async () => {
    const disk = memoryDisk();
    const windows = [await open(disk), await open(disk)];
    await windows[0].hear(1, { [KILL]: true, arm: "a" });
    await windows[1].hear(2, { [KILL]: false, arm: "b" });
    assert.deepEqual([windows[0].api.state, windows[0].api.flag("arm")], ["enabled", "a"]);
  });

  it("is not undone by an answer that was asked for before another window's came", async () => {
    const [disk, polls] = [memoryDisk(), []];
    const poll = () => new Promise((resolve) => polls.push(resolve));
    const slow = controlOver({ poll }, { storage: disk.open(), waitMs: 0 });
    await (await open(disk)).hear(undefined, { [KILL]: false });
    polls[0](new Map([[KILL, { value: true }]]));
    await clock.tickAsync(0);
    assert.deepEqual(
      [slow.api.state, disk.of("disabled").length, polls.length],
      ["disabled", 1, 2],
    );
  });

  it("is written once the disk lets it", async () => {
    const disk = Object.assign(memoryDisk(), { failure: "EPERM" });
    await (await open(disk)).hear(1, { [KILL]: false, "ide.features.blocked": ["statusBar"] });
    await clock.tickAsync(3000);
    disk.failure = undefined;
    await clock.tickAsync(MINUTE);
    const { api } = await open(disk);
    assert.deepEqual([api.state, api.flag("ide.features.blocked")], ["disabled", ["statusBar"]]);
  });

  it("is written only when it changes, even by two windows that get different values", async () => {
    const disk = memoryDisk();
    const windows = [await open(disk), await open(disk)];
    for (let poll = 0; poll < 20; poll++) {
      await windows[poll % 2].hear(1, { [KILL]: true, arm: poll % 2 });
      await clock.tickAsync(MINUTE);
    }
    assert.deepEqual(disk.writes, ["remembered/1.0.0.json", "remembered/1.0.0.json"]);
  });

  it("goes on killing and reviving on a full disk", async () => {
    const disk = Object.assign(memoryDisk(), { failure: "ENOSPC" });
    const { api, hear } = await open(disk);
    const states = [];
    for (const [version, value] of [false, null, true].entries()) {
      await hear(version, { [KILL]: value });
      states.push(api.state);
    }
    assert.deepEqual(states, ["disabled", "disabled", "enabled"]);
  });

  it("is removed for a version that has not run for 90 days, but for its verdict", async () => {
    const disk = memoryDisk();
    async function run(id, values) {
      const { hear, control } = await open(disk, id);
      if (values) await hear(1, values);
      await control.dispose();
    }
    await run("killed", { [KILL]: false });
    await run("offline", { greeting: "hi" });
    await clock.tickAsync(80 * DAY);
    await run("offline");
    assert.equal(disk.of("remembered").length, 2);
    await clock.tickAsync(11 * DAY);
    await run("new", {});
    assert.deepEqual([...disk.files.keys()].sort(), [
      "disabled/killed.json",
      "remembered/new.json",
      "remembered/offline.json",
    ]);
  });

  for (const flags of [
    7,
    { a: 7 },
    { a: { at: "now" } },
    { a: { at: 1e300, value: 1 } },
    { [KILL]: { at: 1, value: "no" } },
  ]) {
    it(`starts on its defaults when the stored flags are ${JSON.stringify(flags)}`, async () => {
      const disk = memoryDisk();
      const data = { ranAt: Date.now(), from: "", flags };
      disk.files.set("remembered/1.0.0.json", JSON.stringify({ format: 1, data }));
      const { api } = await open(disk);
      assert.deepEqual([api.state, api.explain("a").source], ["enabled", "default"]);
    });
  }
});
