import assert from "node:assert/strict";
import { adopt } from "../support/adopter";
import { scratchFolder } from "../support/cleanup";
import { testClock } from "../support/clock";
import { when } from "../support/flag-service";
import { everySource, rulesHost } from "../support/sources";
import { readStored } from "../support/storage";

const KILL = "ide.global.enable";
const DAY = 86_400_000;

const deviceHas = (attribute, op, value) => ({
  contextKind: "device",
  attribute,
  op,
  values: [value],
});

let clock;
let storage;

/** Starts a window, lets it do what it can, and closes it. Gives what it had decided. */
async function run(options, editorOptions = {}) {
  const { control, close } = adopt({ ...options, waitMs: 0 }, { storage, ...editorOptions });
  await clock.pass(3000);
  const decided = [control.state, control.flag("greeting")];
  await close();
  return decided;
}

function freshInstall() {
  clock = testClock();
  storage = scratchFolder();
}

for (const [name, start] of Object.entries(everySource)) {
  describe(`With ${name}`, () => {
    beforeEach(freshInstall);

    for (const [attribute, value, options, editorOptions] of [
      ["vscode.remote", "wsl", {}, { remote: "wsl" }],
      ["plan", "free", { attributes: { plan: "free" } }, {}],
    ]) {
      it(`windows that differ in ${attribute} each keep their own verdict and values in an outage`, async () => {
        const clause = deviceHas(attribute, "in", value);
        const source = await start(
          {},
          { [KILL]: when(clause, false, true), greeting: when(clause, "theirs", "ours") },
        );
        const byTurns = async () => [
          await run({ ...source.options, ...options }, editorOptions),
          await run(source.options),
        ];
        const expected = [
          ["disabled", "theirs"],
          ["enabled", "ours"],
        ];
        assert.deepEqual(await byTurns(), expected);
        await source.stop();
        assert.deepEqual(await byTurns(), expected);
        assert.deepEqual(await byTurns(), expected);
      });
    }

    it("a kind of window that first starts in an outage does not take another's kill", async () => {
      const clause = deviceHas("vscode.remote", "in", "wsl");
      const source = await start({}, { [KILL]: when(clause, false, true) });
      await run(source.options, { remote: "wsl" });
      await source.stop();
      assert.deepEqual(await run(source.options), ["enabled", "hello"]);
    });

    it("an update of the editor loses no verdict and no value, and neither does a year", async () => {
      const source = await start({ [KILL]: false, greeting: "hi" });
      await run(source.options);
      await source.stop();
      clock.set(Date.now() + 365 * DAY);
      assert.deepEqual(await run(source.options, { version: "1.139.0" }), ["disabled", "hi"]);
    });

    for (const [how, settings] of [
      ["offline", {}],
      ["with remoteFlags off", { "hello.remoteFlags": false }],
    ]) {
      it(`an update ${how} is a way out of a kill of every version`, async () => {
        const source = await start({ [KILL]: false });
        const stateOf = async (version) =>
          (await run(source.options, { manifest: { version }, settings }))[0];
        await run(source.options);
        await source.stop();
        assert.deepEqual(
          [await stateOf("1.0.1"), await stateOf("1.0.1"), await stateOf("1.0.0")],
          ["enabled", "enabled", "disabled"],
        );
      });
    }

    it("an update is disabled too if the kill of every version is still served", async () => {
      const source = await start({ [KILL]: false });
      const update = { manifest: { version: "1.0.1" } };
      await run(source.options);
      assert.equal((await run(source.options, update))[0], "disabled");
      await source.stop();
      assert.equal((await run(source.options, update))[0], "disabled");
    });

    it("a flag that a later answer lacks returns to its default, offline too", async () => {
      const source = await start({ [KILL]: true, greeting: "hi" });
      await run(source.options);
      await source.set({ [KILL]: true });
      clock.set(Date.now() + DAY);
      assert.deepEqual(await run(source.options), ["enabled", "hello"]);
      await source.stop();
      assert.deepEqual(await run(source.options), ["enabled", "hello"]);
    });

    it("a caller cannot change a value", async () => {
      const blocked = "ide.features.blocked";
      const source = await start({
        [blocked]: ["risky"],
        "ide.global.notices": [{ message: "Hi" }],
      });
      const { control } = adopt(source.options);
      await clock.until(() => control.flag(blocked).length > 0);
      assert.throws(() => control.flag(blocked).pop(), TypeError);
      assert.throws(() => control.explain(blocked).value.pop(), TypeError);
      assert.ok(Object.isFrozen(control.flag("ide.global.notices")[0]));
      assert.equal(control.isEnabled("risky"), false);
    });

    it("a start in an outage has frozen values, and says when they were served", async () => {
      const blocked = "ide.features.blocked";
      const source = await start({ [blocked]: ["risky"] });
      await run(source.options);
      await source.stop();
      const closedAt = Date.now();
      clock.set(closedAt + DAY);
      const { control } = adopt(source.options, { storage });
      await clock.until(() => control.health.message !== undefined);
      assert.ok([blocked, "ide.global.notices"].every((key) => Object.isFrozen(control.flag(key))));
      const { source: origin, at } = control.explain(blocked);
      assert.deepEqual([origin, control.health.state], ["remembered", "remembered"]);
      assert.ok(new Date(at) <= closedAt, at);
    });

    it("each request names the library and its version", async () => {
      const source = await start({ [KILL]: true });
      await run(source.options);
      const agents = new Set(source.requests.map(({ headers }) => headers["user-agent"]));
      assert.match([...agents].join(), /^signalbox\/\d+\.\d+\.\d+$/);
    });
  });
}

describe("A percentage in a rules file", () => {
  beforeEach(freshInstall);

  it("stays put across restarts, by a key that is never sent", async () => {
    const variations = Array.from({ length: 100 }, (_, index) => `arm ${index}`);
    const shares = variations.map((_, variation) => ({ variation, weight: 1000 }));
    const fallthrough = { rollout: { contextKind: "device", variations: shares } };
    const host = await rulesHost({}, { greeting: { variations, fallthrough } });
    const first = await run(host.options);
    assert.match(first[1], /^arm/);
    assert.deepEqual([await run(host.options), await run(host.options)], [first, first]);
    const key = JSON.parse(readStored(storage, "identity/key.json")).data;
    assert.ok(!JSON.stringify(host.requests).includes(key));
  });
});

describe("A kill that is scheduled for next month", () => {
  let host;
  /** How far the install's clock is from the truth. */
  let errorMs;

  function setClock(aheadMs) {
    clock.set(Date.now() - errorMs + aheadMs);
    errorMs = aheadMs;
  }

  beforeEach(async () => {
    freshInstall();
    errorMs = 0;
    const isDue = deviceHas("now", "after", Date.now() + 30 * DAY);
    host = await rulesHost({}, { [KILL]: when(isDue, false, true) });
    host.now = () => Date.now() - errorMs;
  });

  it("does not disable an install whose clock is a year ahead, offline later either", async () => {
    setClock(365 * DAY);
    assert.equal((await run(host.options))[0], "enabled");
    await host.stop();
    assert.equal((await run(host.options))[0], "enabled");
    setClock(0);
    assert.equal((await run(host.options))[0], "enabled");
  });

  it("goes when the wrong clock that brought it is put right, offline too", async () => {
    await run(host.options);
    await host.stop();
    setClock(365 * DAY);
    await run(host.options);
    const { control } = adopt(host.options, { storage });
    await clock.pass(3000);
    setClock(0);
    await clock.pass(61_000);
    assert.equal(control.state, "enabled");
    assert.equal((await run(host.options))[0], "enabled");
  });

  it("does not disable, even for a moment, when the clock goes wrong while the host answers", async () => {
    const first = adopt(host.options, { storage });
    await clock.pass(3000);
    const states = [];
    first.control.onDidChange(() => states.push(first.control.state));
    setClock(365 * DAY);
    await clock.pass(10 * 60_000);
    await first.close();

    setClock(730 * DAY);
    const second = adopt(host.options, { storage });
    await clock.pass(3000);
    assert.deepEqual([states, await second.control.ready, second.told()], [[], "enabled", []]);
  });

  it("is not escaped, once the host has said that it is due, by putting the clock back", async () => {
    clock.set(Date.now() + 31 * DAY);
    assert.equal((await run(host.options))[0], "disabled");
    await host.stop();
    setClock(-365 * DAY);
    assert.equal((await run(host.options))[0], "disabled");
  });

  it("is not escaped so by an install that had the file before it was due", async () => {
    await run(host.options);
    clock.set(Date.now() + 31 * DAY);
    assert.equal((await run(host.options))[0], "disabled");
    await host.stop();
    setClock(-365 * DAY);
    assert.equal((await run(host.options))[0], "disabled");
  });

  it("lands on time on an install whose clock is a year behind", async () => {
    setClock(-365 * DAY);
    assert.equal((await run(host.options))[0], "enabled");
    clock.set(Date.now() + 31 * DAY);
    assert.equal((await run(host.options))[0], "disabled");
  });

  it("is not brought forward by a cache that sends today's date with an age", async () => {
    const headers = { date: new Date().toUTCString(), age: (31 * DAY) / 1000 };
    host.answer = (_, response) => response.writeHead(200, headers).end(host.text);
    assert.equal((await run(host.options))[0], "enabled");
  });

  it("counts the time that a reply has spent in a cache", async () => {
    const date = new Date().toUTCString();
    setClock(-365 * DAY);
    const age = (31 * DAY) / 1000;
    host.answer = (_, response) => response.writeHead(200, { date, age }).end(host.text);
    assert.equal((await run(host.options))[0], "disabled");
  });
});
