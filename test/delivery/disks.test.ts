import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import sinon from "sinon";
import { adopt } from "../support/adopter";
import { scratchFolder } from "../support/cleanup";
import { testClock } from "../support/clock";
import { everySource, rulesHost } from "../support/sources";
import { failWrites, readStored, storedFiles, writeStored } from "../support/storage";

const KILL = "ide.global.enable";
const DAY = 86_400_000;

const failure = (code) => Object.assign(new Error(`${code}: it failed`), { code });

let clock;
let storage;

async function open(source) {
  const window = adopt({ ...source.options, waitMs: 0 }, { storage });
  await clock.pass(3000);
  return window;
}

function freshInstall() {
  clock = testClock();
  storage = scratchFolder();
}

for (const [name, start] of Object.entries(everySource)) {
  describe(`On a bad disk, with ${name},`, () => {
    beforeEach(freshInstall);

    async function killedAndOffline() {
      const source = await start({ [KILL]: false });
      await (await open(source)).close();
      await source.stop();
      return source;
    }

    for (const kind of ["disabled", "remembered"]) {
      it(`a kill holds offline when its record in ${kind} is corrupt`, async () => {
        const source = await killedAndOffline();
        const paths = storedFiles(storage, kind);
        assert.ok(paths.length > 0);
        for (const path of paths) writeStored(storage, path, "\0\0\0");
        for (let start = 0; start < 2; start++) {
          const { control, close } = await open(source);
          assert.equal(await control.ready, "disabled");
          await close();
        }
      });
    }

    it("a kill holds offline when the verdict is busy for one read", async () => {
      const source = await killedAndOffline();
      const verdict = join(storage, "signalbox", storedFiles(storage, "disabled")[0]);
      let refusals = 0;
      for (const [owner, method] of [
        [fs, "readFileSync"],
        [fs.promises, "readFile"],
      ]) {
        const read = owner[method];
        sinon.replace(owner, method, (path, ...rest) => {
          if (path === verdict && refusals++ === 0) throw failure("EBUSY");
          return read(path, ...rest);
        });
      }
      const { control } = await open(source);
      assert.deepEqual([await control.ready, control.state], ["disabled", "disabled"]);
      assert.ok(refusals > 0);
    });

    it("a kill holds offline while the verdict cannot be read at all", async () => {
      const source = await killedAndOffline();
      const verdict = join(storage, "signalbox", storedFiles(storage, "disabled")[0]);
      fs.rmSync(verdict);
      fs.mkdirSync(verdict);
      assert.equal(await (await open(source)).control.ready, "disabled");
    });

    it("a block that was lifted while the disk was full stays so at an offline start", async () => {
      const source = await start({ [KILL]: true, "ide.features.blocked": ["risky"] });
      const first = await open(source);
      failWrites(storage, "EDQUOT");
      await source.set({ [KILL]: true });
      await clock.until(() => first.control.isEnabled("risky"));
      await first.close();
      await source.stop();
      assert.equal((await open(source)).control.isEnabled("risky"), true);
    });

    it("a revival that came while the disk was full holds at an offline start", async () => {
      const source = await start({ [KILL]: false });
      const first = await open(source);
      failWrites(storage, "ENOSPC");
      await source.set({ [KILL]: true });
      await clock.until(() => first.control.state === "enabled");
      await first.close();
      await source.stop();
      assert.equal((await open(source)).control.state, "enabled");
    });
  });
}

describe("The storage folder", () => {
  beforeEach(freshInstall);

  /** Lets this many days pass with no window open, for the files' times too. */
  function age(days) {
    const then = new Date(Date.now());
    for (const path of storedFiles(storage)) {
      fs.utimesSync(join(storage, "signalbox", path), then, then);
    }
    clock.set(Date.now() + days * DAY);
  }

  it("is swept of what a process left when it died in mid-write", async () => {
    const host = await rulesHost({ [KILL]: true });
    await (await open(host)).close();
    for (const path of [...storedFiles(storage), "shown/0a1b2c3d.json"]) {
      writeStored(storage, `${path}.5f0c1e0a-7f0b-4b57-9d55-3c1f4a5b6c7d.tmp`, '{"format"');
    }
    age(2);
    await open(host);
    await clock.pass(120_000);
    assert.deepEqual(
      storedFiles(storage).filter((path) => path.endsWith(".tmp")),
      [],
    );
  });

  for (const [name, start] of Object.entries(everySource)) {
    it(`keeps nothing of flags that came and went, with ${name}`, async () => {
      const source = await start({ [KILL]: true });
      await open(source);
      for (let round = 0; round < 4; round++) {
        await source.set({ [KILL]: true, [`passing${round}`]: true });
        await clock.pass(6 * 60_000);
      }
      const stored = storedFiles(storage).map((path) => readStored(storage, path));
      assert.match(stored.join(), /passing3/);
      assert.doesNotMatch(stored.join(), /passing[01]/);
    });
  }

  it("keeps no file for a notice that is long gone, and a standing one stays quiet", async () => {
    const standing = { id: "standing", message: "Standing" };
    const host = await rulesHost({ "ide.global.notices": [standing, { message: "Passing" }] });
    const first = await open(host);
    assert.equal(first.told().length, 2);
    await first.close();
    host.set({ "ide.global.notices": [standing] });
    age(0);
    for (let month = 0; month < 7; month++) {
      clock.set(Date.now() + 30 * DAY);
      const { told, close } = await open(host);
      await clock.pass(120_000);
      assert.deepEqual(told(), []);
      await close();
    }
    assert.equal(storedFiles(storage, "shown").length, 1);
  });

  it("is not said to be full when the limit on file watchers is reached", async () => {
    const error = Object.assign(failure("ENOSPC"), { syscall: "watch" });
    sinon.stub(fs, "watch").throws(error);
    const { control, problems } = await open(await rulesHost({ [KILL]: false }));
    assert.equal(control.state, "disabled");
    assert.match(problems().join(), /limit on file watchers|max_user_watches/);
    assert.doesNotMatch(problems().join(), /disk is full/);
    assert.equal(storedFiles(storage, "disabled").length, 1);
  });

  it("is watched by its real path, since a short Windows one aborts the watcher", async () => {
    const real = storage;
    storage = join(scratchFolder(), "RUNNER~1");
    fs.symlinkSync(real, storage, "junction");
    const watch = sinon.spy(fs, "watch");
    await open(await rulesHost({ [KILL]: true }));
    assert.ok(watch.called);
    for (const [path] of watch.args) assert.ok(path.startsWith(real), path);
  });
});
