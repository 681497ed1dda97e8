import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sinon from "sinon";
import { root, scratchFolder } from "../support/cleanup";
import { testClock } from "../support/clock";
import { guarded, recorder, windowWithViews } from "../support/guarded";
import { publisher } from "../support/static-host";
import { becomes } from "../support/wait";

/** One install of an extension with a rules file, which can be started again and again. */
async function install(block = {}) {
  const host = await publisher();
  await host.publish({ "ide.global.enable": true });
  const storage = scratchFolder();
  const signalbox = {
    rulesUrl: host.rulesUrl,
    publicKey: host.publicKey,
    waitMs: 60_000,
    ...block,
  };
  const records = (kind) => {
    const folder = join(storage, "signalbox", kind);
    const names = readdirSync(folder).filter((name) => name.endsWith(".json"));
    return names.map((name) => JSON.parse(readFileSync(join(folder, name), "utf8")).data);
  };
  const start = (extension = recorder(), { options, version = "1.0.0", ...more } = {}) =>
    guarded(
      extension,
      { apiWhileDisabled: "stub", ...options },
      { storage, manifest: { version, signalbox }, ...more },
    );
  return {
    host,
    signalbox,
    records,
    start,
    marks: () => records("starts").filter(({ isUnfinished }) => isUnfinished).length,
    kill: () => host.publish({ "ide.global.enable": false }),
    /** Starts it, closes it in good order, and gives its exports. */
    async run(...args) {
      const window = start(...args);
      const exports = await window.exports;
      await becomes(() => records("rules").length, 1);
      await window.close();
      return exports;
    },
  };
}

describe("The start of a guarded extension", () => {
  it("does not wait for the service when this version has run and was closed", async () => {
    const { host, run } = await install({ waitMs: 3_600_000 });
    await run();
    host.answer = () => {};
    assert.equal(await run(), "the API");
  });

  it("asks first on a version's first run, however fresh the stored copy", async () => {
    const { run, kill } = await install();
    await run();
    await kill();
    assert.equal(await run(recorder(), { version: "1.0.1" }), "stub");
  });

  it("is marked on disk before the author's code is loaded, until the host has survived", async () => {
    const { start, marks } = await install();
    const window = start(() => {
      const atLoad = marks();
      return { activate: () => atLoad };
    });
    assert.equal(await window.exports, 1);
    assert.equal(marks(), 1);
    await becomes(marks, 0);
  });

  const deaths = {
    "in the middle of activate": () => new Promise(() => {}),
    "just after activate": () => {},
  };
  for (const [when, work] of Object.entries(deaths)) {
    it(`asks first after the host died ${when}, though waitMs is 0`, async () => {
      const { run, start, kill, marks } = await install({ waitMs: 0 });
      // Neither the host's survival nor the end of the wait for an answer can come by itself.
      const clock = testClock({ isFrozen: true });
      await run();
      const extension = recorder(work);
      const window = start(extension);
      await becomes(() => extension.calls, ["activate"]);
      await window.die();
      await kill();
      await clock.jump(1000);
      assert.equal(await start().exports, "stub");
      await becomes(marks, 0);
    });
  }

  it("asks any other source first after a crash, too", async () => {
    const { start, records } = await install();
    testClock({ isFrozen: true });
    let isEnabled = true;
    const options = { waitMs: 0, fetchFlags: async () => ({ "ide.global.enable": isEnabled }) };
    const window = start(recorder(), { options });
    await window.exports;
    await becomes(() => records("remembered").length, 1);
    await window.die();
    isEnabled = false;
    assert.equal(await start(recorder(), { options }).exports, "stub");
  });

  it("follows the block's source in a development or test host only on loopback", async () => {
    // With this setting nothing is sent, and the health tells whether there is a source.
    const settings = { "hello.remoteFlags": false };
    async function healthIn(mode, rulesUrl) {
      const extension = recorder((_, control) => control.health.state);
      const manifest = { signalbox: { rulesUrl } };
      return guarded(extension, undefined, { manifest, mode, settings }).exports;
    }
    const { host, signalbox } = await install();
    assert.equal(await healthIn("Test", signalbox.rulesUrl), "off");
    assert.deepEqual(host.requests, []);
    const live = "https://example.invalid/rules.json";
    assert.equal(await healthIn("Production", live), "off");
    assert.equal(await healthIn("Development", live), "not_configured");
    assert.equal(await healthIn("Test", live), "not_configured");
  });

  it("does not take a window that is starting beside it for a crash", async () => {
    const { host, run, start, marks } = await install({ waitMs: 3_600_000 });
    await run();
    host.answer = () => {};
    start({ activate: () => new Promise(() => {}) }, { workspace: "/first" });
    await becomes(marks, 1);
    assert.equal(await run(recorder(), { workspace: "/second" }), "the API");
    assert.equal(marks(), 1);
  });

  it("asks first after a start in another workspace that never ended", async () => {
    const { run, start, kill, marks } = await install();
    await run();
    start({ activate: () => new Promise(() => {}) }, { workspace: "/first" });
    await becomes(marks, 1);
    await kill();
    sinon.useFakeTimers({ now: Date.now() + 30_000, toFake: ["Date"] });
    assert.equal(await run(recorder(), { workspace: "/second" }), "stub");
    assert.equal(marks(), 0);
  });

  it("forgets other versions after ninety days", async () => {
    const { run, records } = await install();
    await run();
    // If timers ran, the sweep could take a write that is under way for one of three months ago.
    testClock({ now: Date.now() + 91 * 86_400_000, isFrozen: true });
    await run(recorder(), { version: "2.0.0" });
    assert.deepEqual(
      records("starts").map(({ version }) => version),
      ["2.0.0"],
    );
  });
});

describe("A fault of Signalbox under guard", () => {
  const readsControl = () => recorder((_, control) => control.state);

  const blocks = {
    "a block that is no object": "https://example.com",
    "a wrong type": { waitMs: "soon" },
    "two sources": { rulesUrl: "http://127.0.0.1:1/rules.json", clientSideId: "id" },
  };
  for (const [name, signalbox] of Object.entries(blocks)) {
    it(`is logged for ${name}, and shown only in a development host`, async () => {
      for (const mode of ["Production", "Development"]) {
        const window = guarded(readsControl(), undefined, { manifest: { signalbox }, mode });
        assert.equal(await window.exports, "enabled");
        assert.match(window.problems().join(), /has a fault/);
        assert.equal(window.toasts.length, mode === "Development" ? 1 : 0);
      }
    });
  }

  const oversights = {
    "a misspelt field": [{ rulesURL: "" }, /Did you mean "rulesUrl"/],
    "an address that is none": [{ rulesUrl: "rules.json" }, /No flag service is used. rulesUrl/],
  };
  for (const [name, [signalbox, message]] of Object.entries(oversights)) {
    it(`is shown to the author for ${name}`, async () => {
      for (const mode of ["Production", "Development"]) {
        const window = guarded(readsControl(), undefined, { manifest: { signalbox }, mode });
        assert.equal(await window.exports, "enabled");
        assert.match(window.problems().join(), message);
        assert.match(window.told().join(), mode === "Development" ? message : /^$/);
      }
    });
  }

  it("does not lift a remembered kill when an option is wrong", async () => {
    const { host, run, kill } = await install();
    await kill();
    assert.equal(await run(), "stub");
    await host.stop();
    const options = { pollSeconds: -1, catalog: "none", log: 7 };
    assert.equal(await run(recorder(), { options }), "stub");
  });

  it("follows no source whose key is wrong", async () => {
    const { host, start, kill } = await install({ publicKey: "mistyped" });
    await kill();
    assert.equal(await start().exports, "the API");
    assert.deepEqual(host.requests, []);
  });

  it("does not stop the extension when the folder cannot be written", async () => {
    const storage = join(scratchFolder(), "file");
    writeFileSync(storage, "");
    const window = guarded(readsControl(), undefined, { storage, mode: "Development" });
    assert.equal(await window.exports, "enabled");
    assert.match(window.told().join(), /a file is in the way/);
  });

  it("leaves a control on the catalog's defaults when release control cannot start at all", async () => {
    const window = windowWithViews();
    window.vscode.workspace.onDidChangeConfiguration = () => assert.fail("Ours.");
    const { guard, defineCatalog } = window.load(join(root, "dist", "rules.js"));
    const greeting = { default: "hi", description: "", maintainer: "" };
    const extension = recorder((_, control) => control.flag("greeting"));
    const entry = guard(extension, { catalog: defineCatalog({ flags: { greeting } }) });
    assert.equal(await entry.activate(window.context), "hi");
    assert.match(window.problems().join(), /Ours/);
    await entry.deactivate();
  });
});
