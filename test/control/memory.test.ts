import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fnv1a } from "../../src/core/hash";
import { adopt, via } from "../support/adopter";
import { scratchFolder } from "../support/cleanup";
import { testClock } from "../support/clock";
import { flagService } from "../support/flag-service";
import { cachesPerWindow, ofrepServer } from "../support/scripted-services";
import { reply } from "../support/servers";
import { failWrites, lastWrites, readStored, storedFiles, writeStored } from "../support/storage";
import { becomes } from "../support/wait";

const MINUTE = 60_000;
const DAY = 86_400_000;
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
    const ofFirstRelease = /^(install|disabled|dismissed|next-start|preview-offers|connections)\//;
    const files = storedFiles(storage);
    assert.deepEqual(
      files.filter((path) => ofFirstRelease.test(path)),
      ["install/bucket.json"],
    );
    assert.ok(files.length >= 4, "The key, the values and the notice are stored too.");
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
  let storage;
  let openWindow;
  beforeEach(async () => {
    clock = testClock({ isFrozen: true });
    storage = scratchFolder();
    openWindow = await cachesPerWindow(clock);
  });

  const open = (version = "1.0.0") => openWindow({ storage, manifest: { version } });
  const verdicts = () => storedFiles(storage, "disabled").length;

  it("ignores a lower version for five minutes, across a restart too, and then believes it", async () => {
    const first = await open();
    await first.hear(8, { [KILL]: false });
    const seenAt = Date.now();
    await first.hear(7, { [KILL]: true });
    assert.equal(first.control.state, "disabled");
    await first.close();

    const { control, hear } = await open();
    await hear(1, { [KILL]: true });
    await clock.pass(seenAt + 5 * MINUTE - 1 - Date.now());
    assert.deepEqual([control.state, verdicts()], ["disabled", 1]);
    await clock.pass(1);
    await hear(1, { [KILL]: true });
    assert.deepEqual([control.state, verdicts()], ["enabled", 0]);
  });

  it("keeps another window's kill from a window whose own cache lags", async () => {
    const windows = [await open(), await open()];
    await windows[1].hear(6, { [KILL]: false, other: 1 });
    await windows[0].hear(8, { [KILL]: false });
    const stored = () =>
      storedFiles(storage)
        .map((path) => readStored(storage, path))
        .join();
    await becomes(stored, /"value":false,"version":8/);
    await windows[1].hear(7, { [KILL]: true, other: 2 });
    windows.push(await open());
    assert.deepEqual(
      windows.map(({ control }) => control.state),
      ["disabled", "disabled", "disabled"],
    );
    assert.match(stored(), /"value":false,"version":8/);
  });

  it("never replaces a window's own values, since another's context may differ", async () => {
    const first = await open();
    const second = await open();
    await first.hear(1, { [KILL]: true, greeting: "a" });
    await second.hear(2, { [KILL]: false, greeting: "b" });
    assert.deepEqual([first.control.state, first.control.flag("greeting")], ["enabled", "a"]);
  });

  it("is not undone by an answer that was asked for before another window's came", async () => {
    const server = await ofrepServer([{ key: KILL, value: false }]);
    const held = new Promise((resolve) => (server.answer = (_, response) => resolve(response)));
    const options = { ofrepUrl: server.url, waitMs: 0 };
    const slow = adopt(options, { storage });
    const response = await held;
    server.heal();
    await clock.jump(100);
    const quick = adopt(options, { storage });
    await becomes(() => [quick.control.state, slow.control.state], ["disabled", "disabled"]);
    await quick.close();

    const states = [];
    slow.control.onDidChange(() => states.push(slow.control.state));
    await clock.jump(100);
    reply(response, 200, { flags: [{ key: KILL, value: true }] });
    await clock.settle();
    assert.deepEqual([states.includes("enabled"), verdicts()], [false, 1]);
  });

  it("is written once the disk lets it", async () => {
    const mend = failWrites(storage, "EPERM");
    const first = await open();
    await first.hear(1, { [KILL]: false, "ide.features.blocked": ["risky"] });
    await clock.pass(3000);
    assert.equal(verdicts(), 0);
    mend();
    await clock.pass(MINUTE);
    const { control } = await open();
    assert.deepEqual(
      [control.state, control.flag("ide.features.blocked")],
      ["disabled", ["risky"]],
    );
  });

  it("is written only when it changes, even by two windows that get different values", async () => {
    const windows = [await open(), await open()];
    await windows[0].hear(1, { [KILL]: true, greeting: "a" });
    await windows[1].hear(1, { [KILL]: true, greeting: "b" });
    const writes = lastWrites(storage);
    await clock.pass(20 * MINUTE);
    assert.deepEqual(lastWrites(storage), writes);
  });

  it("goes on killing and reviving on a full disk", async () => {
    failWrites(storage, "ENOSPC");
    const { control, hear } = await open();
    const states = [];
    for (const [version, value] of [false, null, true].entries()) {
      await hear(version, { [KILL]: value });
      states.push(control.state);
    }
    assert.deepEqual(states, ["disabled", "disabled", "enabled"]);
  });

  it("is removed for a version that has not run for 90 days, but for its verdict", async () => {
    async function run(version, values) {
      const { hear, close } = await open(version);
      if (values) await hear(1, values);
      await clock.pass(MINUTE);
      await close();
    }
    const kindsOf = (version) =>
      storedFiles(storage)
        .filter((path) => path.includes(version))
        .map((path) => path.split("/")[0]);
    await run("1.0.1", { [KILL]: false });
    await run("1.0.2", { greeting: "hi" });
    const killed = kindsOf("1.0.1");
    const running = kindsOf("1.0.2");
    assert.ok(running.length > 0 && killed.length > running.length);

    clock.set(Date.now() + 80 * DAY);
    await run("1.0.2");
    assert.deepEqual(kindsOf("1.0.1"), killed);
    clock.set(Date.now() + 11 * DAY);
    await run("1.0.3", {});
    assert.deepEqual(["1.0.1", "1.0.2", "1.0.3"].map(kindsOf), [["disabled"], running, running]);
  });

  for (const flags of [
    7,
    { greeting: 7 },
    { greeting: { at: "now" } },
    { greeting: { at: 1e300, value: "hi" } },
    { [KILL]: { at: 1, value: "no" } },
  ]) {
    it(`starts on its defaults when the stored flags are ${JSON.stringify(flags)}`, async () => {
      const data = { ranAt: Date.now(), from: "", flags };
      const path = `remembered/1.0.0-${fnv1a("ide")}.json`;
      writeStored(storage, path, JSON.stringify({ format: 1, data }));
      const { control } = await open();
      assert.deepEqual([control.state, control.explain("greeting").source], ["enabled", "default"]);
    });
  }
});
