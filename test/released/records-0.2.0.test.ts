import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { savedConnections } from "../../src/app/connections/saved";
import { ConnectionStore } from "../../src/app/connections/store";
import { hostPlatform } from "../../src/platform/node/host";
import { marks } from "../../src/platform/records";
import { Storage } from "../../src/platform/storage";
import { adopt, via } from "../support/adopter";
import { defer, scratchFolder } from "../support/cleanup";
import { testClock } from "../support/clock";
import { flagService } from "../support/flag-service";
import { releasedLibrary } from "../support/released-library";
import { ofrepServer } from "../support/scripted-services";
import { everySource } from "../support/sources";
import { readStored, storedFiles } from "../support/storage";
import { becomes } from "../support/wait";
import secrets from "./secrets-0.2.0.json";

const KILL = "ide.global.enable";
const notice = { id: "data", type: "warning", message: "It loses data.", suggestion: "Update." };
const publicKey = readFileSync(join(__dirname, "rules-0.2.0", "public-key.txt"), "utf8").trim();

/** The records are named after this address. With `remoteFlags` off, nothing is sent to it. */
const ADDRESS = "http://127.0.0.1:47020";

function storageOfRelease() {
  const storage = scratchFolder();
  cpSync(join(__dirname, "records-0.2.0"), join(storage, "signalbox"), { recursive: true });
  return storage;
}

function offline(storage, version) {
  return { storage, manifest: { version }, settings: { "hello.remoteFlags": false } };
}

const setAside = (storage) => storedFiles(storage).filter((path) => path.includes("corrupt"));

describe("What 0.2.0 stored", () => {
  for (const [name, options] of Object.entries({
    LaunchDarkly: { clientSideId: "ide", baseUrl: ADDRESS },
    "an OFREP server": { ofrepUrl: ADDRESS },
    "a rules file": { rulesUrl: `${ADDRESS}/rules.json`, publicKey },
  })) {
    it(`from ${name} still disables its version, with its reason`, async () => {
      const { control, problems } = adopt(options, offline(storageOfRelease(), "1.0.0"));
      assert.equal(await control.ready, "disabled");
      assert.deepEqual([control.flag("ide.global.notices"), problems()], [[notice], []]);
    });

    it(`from ${name} keeps its values, its block and its rollout`, async () => {
      const { control, problems, storage, close } = adopt(
        options,
        offline(storageOfRelease(), "1.1.0"),
      );
      assert.equal(await control.ready, "enabled");
      assert.deepEqual(
        [control.flag("greeting"), control.isEnabled("risky"), control.isEnabled("fresh")],
        ["hi", false, true],
      );
      assert.equal(control.explain("greeting").source, "remembered");
      await close();
      assert.deepEqual([problems(), setAside(storage)], [[], []]);
    });
  }

  it("as a rules file judges a version that it has not met", async () => {
    const options = { rulesUrl: `${ADDRESS}/rules.json`, publicKey };
    const { control } = adopt(options, offline(storageOfRelease(), "1.0.5"));
    assert.equal(await control.ready, "disabled");
  });

  it("keeps the install's key and bucket", async () => {
    const server = await ofrepServer([]);
    adopt({ ofrepUrl: server.url, identity: "install" }, { storage: storageOfRelease() });
    await becomes(server.polls, 1);
    const { context } = JSON.parse(server.requests[0].body);
    assert.deepEqual(
      [context.targetingKey, context["rollout.bucket"]],
      ["f66d40d5-fe67-49ea-884f-e13681296877", 89],
    );
  });

  for (const kind of ["shown", "dismissed"]) {
    it(`keeps a notice quiet that was ${kind}`, async () => {
      const storage = scratchFolder();
      const folder = join(storage, "signalbox", kind);
      cpSync(join(__dirname, "records-0.2.0", kind), folder, { recursive: true });
      const service = await flagService({ "ide.global.notices": [notice, { message: "New" }] });
      await becomes(adopt(via(service), { storage }).told, ["warning: New"]);
    });
  }

  it("opens a connection whole, with its secrets, and the offer of a preview", async () => {
    const folder = storageOfRelease();
    const storage = new Storage(hostPlatform({ fsPath: folder }), { warn: assert.fail });
    defer(() => storage.dispose());
    const connections = storage.open(savedConnections);
    const offers = storage.open(marks("preview-offers"));
    await Promise.all([connections.loaded, offers.loaded]);
    const saved = connections.entries.get("production");
    assert.deepEqual(saved, JSON.parse(readStored(folder, "connections/production.json")).data);
    const store = new ConnectionStore(connections, new Map(Object.entries(secrets)));
    assert.deepEqual(await store.secretsOf(saved), JSON.parse(Object.values(secrets)[0]));
    assert.deepEqual([...offers.entries.keys()], ["0.2.0"]);
  });
});

describe("0.2.0, in a folder that it shares with this library,", () => {
  for (const [name, start] of Object.entries(everySource)) {
    it(`is not harmed, with ${name}`, async () => {
      const source = await start();
      const clock = testClock();
      const storage = scratchFolder();
      const library = releasedLibrary();
      const open = (version, more) =>
        adopt(source.options, { storage, manifest: { version }, ...more });
      const windows = [open("1.0.0", { library }), open("2.0.0"), open("2.0.0", { remote: "wsl" })];

      for (const [enable, state] of [
        [false, "disabled"],
        [true, "enabled"],
        [false, "disabled"],
      ]) {
        await source.set({ [KILL]: enable, greeting: state, "ide.global.notices": [notice] });
        await clock.until(() => windows.every(({ control }) => control.state === state));
      }
      await Promise.all(windows.map(({ close }) => close()));

      await source.stop();
      const { control, problems, close } = open("1.0.0", { library });
      assert.deepEqual([await control.ready, control.flag("greeting")], ["disabled", "disabled"]);
      await close();
      const logged = [...windows.flatMap((window) => window.problems()), ...problems()];
      assert.doesNotMatch(logged.join("\n"), /corrupt|newer version|not used|cannot be/);
      assert.deepEqual(setAside(storage), []);
    });
  }
});
