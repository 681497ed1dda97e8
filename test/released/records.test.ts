import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { savedConnections } from "../../src/app/connections/saved";
import { ConnectionStore } from "../../src/app/connections/store";
import { hostPlatform } from "../../src/platform/node/host";
import { marks } from "../../src/platform/records";
import { Storage } from "../../src/platform/storage";
import { defer, scratchFolder } from "../support/cleanup";
import { flagService } from "../support/flag-service";
import { standInEditor } from "../support/stand-in-editor";
import { readStored, storedFiles } from "../support/storage";
import { becomes } from "../support/wait";

const samples = join(__dirname, "format-1");

function storageOfFormat1() {
  const storage = scratchFolder();
  cpSync(samples, join(storage, "signalbox"), { recursive: true });
  return storage;
}

async function open(kind) {
  const storage = new Storage(hostPlatform({ fsPath: storageOfFormat1() }), { warn: assert.fail });
  const records = storage.open(kind);
  defer(() => records.dispose());
  await records.loaded;
  return records;
}

describe("What 0.1.0 stored", () => {
  for (const [kind, reader] of Object.entries({
    dismissed: marks("dismissed"),
    "preview-offers": marks("preview-offers"),
    connections: savedConnections,
  })) {
    it(`opens as ${kind}, whole`, async () => {
      const [name] = readdirSync(join(samples, kind));
      const { data } = JSON.parse(readFileSync(join(samples, kind, name), "utf8"));
      assert.deepEqual([...(await open(reader)).entries.values()], [data]);
    });
  }

  it("finds a connection's secrets under the same key", async () => {
    const secrets = { "kafka_cluster.credentials.password": "kept" };
    const vault = new Map([
      ["connection.5f0c1e0a-7f0b-4b57-9d55-3c1f4a5b6c7d", JSON.stringify(secrets)],
    ]);
    const store = new ConnectionStore(await open(savedConnections), vault);
    assert.deepEqual(await store.secretsOf(store.records.entries.get("staging")), secrets);
  });

  it("still disables its version, keeps its bucket, silences its notice and leaves the rest alone", async () => {
    const storage = storageOfFormat1();
    const rename = (kind, from, to) =>
      renameSync(...[from, to].map((id) => join(storage, "signalbox", kind, `${id}.json`)));
    // The names that 0.1.0 gave to the client-side ID "foobar", and to a notice with the id "old".
    rename("disabled", "0.1.0-811c9dc5", "0.1.0-bf9cf968");
    rename("dismissed", "bf9cf968", "ca063ca5");
    const service = await flagService();
    const editor = standInEditor({ storage, manifest: { version: "0.1.0", displayName: "Old" } });
    const { defineCatalog, releaseControl } = editor.load();
    const control = releaseControl(editor.context, {
      ...{ catalog: defineCatalog({}), prefix: "old" },
      ...{ clientSideId: "foobar", baseUrl: service.url },
    });
    assert.equal(await control.ready, "disabled");
    await becomes(editor.told, [
      "error: Old 0.1.0 is disabled. Its publisher has turned this version off. It loses data. Update.",
    ]);
    const verdict = readFileSync(join(samples, "disabled", "0.1.0-811c9dc5.json"), "utf8");
    assert.deepEqual(control.flag("ide.global.notices"), JSON.parse(verdict).data.notices);
    await becomes(() => service.contexts[0]["rollout.bucket"], 42);

    await service.set({
      "ide.global.enable": true,
      "ide.global.notices": [{ id: "old", message: "Dismissed" }, { message: "New" }],
    });
    await becomes(() => editor.told().slice(1), ["info: Old is enabled again.", "warning: New"]);
    await editor.close();
    assert.deepEqual(storedFiles(storage, "next-start"), ["next-start/slow.json"]);
    for (const path of ["next-start/slow.json", "install/bucket.json"]) {
      assert.equal(readStored(storage, path), readFileSync(join(samples, path), "utf8"));
    }
  });
});
