import assert from "node:assert/strict";
import { catalog } from "../../src/catalog";
import { channels } from "../../src/core/definitions";
import { fnv1a } from "../../src/core/hash";
import { readConfiguration } from "../../src/sidecar/configuration";
import { createTestControl } from "../../src/testing";
import { loadBundled } from "../support/bundled";
import { defer } from "../support/cleanup";
import { flagService } from "../support/flag-service";
import { recordingLog } from "../support/log";
import { sidecarClient, startSidecar } from "../support/sidecar";
import { accounts, cloudSpec, confluentCloud, registry, restProxy } from "../support/stand-ins";
import { becomes } from "../support/wait";

async function decision(sidecar, key) {
  const { enabled, source } = (await sidecar.get("/features")).data.find(
    (feature) => feature.key === key,
  );
  return [enabled, source];
}

async function withCatalog(changes, connectionGates, env) {
  const features = { ...catalog.features, ...changes };
  const configuration = readConfiguration([], env);
  const inProcess = await loadBundled("src/sidecar/start.ts");
  const running = await inProcess.startSidecar({
    catalog: { ...catalog, features },
    connectionGates,
    configuration,
    log: recordingLog(),
  });
  defer(running.dispose);
  return sidecarClient(running);
}

describe("The sidecar's features", () => {
  for (const channel of channels) {
    it(`agree with the editor's in a ${channel} build`, async () => {
      const flags = {
        "ide.global.enable": true,
        "ide.features.blocked": ["statusBar"],
        "ide.feature.evaluationTrace": true,
      };
      const user = { statusBar: true, topicBrowser: false };
      const sidecar = await startSidecar({
        ...(await flagService(flags)).env,
        SIGNALBOX_CHANNEL: channel,
      });
      const { data } = await sidecar.ok("PUT", "/features/overrides", { user });

      const editor = createTestControl(catalog, { flags, channel, settings: { features: user } });
      defer(editor.dispose);
      const inEditor = Object.keys(catalog.features).map((key) => {
        const { value, source } = editor.control.explain(key);
        return [key, value, source];
      });
      assert.deepEqual(
        data.map(({ key, enabled, source }) => [key, enabled, source]),
        inEditor,
      );
    });
  }

  it("gate the topics and subjects routes", async () => {
    const [service, kafka, subjects] = [
      await flagService(),
      await restProxy({ b: 1, a: 3 }),
      await registry(["z", "y"]),
    ];
    const { add, call, ok, get, refresh } = await startSidecar(service.env);
    await add({
      id: "c",
      type: "LOCAL",
      local_config: { "kafka-rest-uri": kafka.url, "schema-registry-uri": subjects.url },
    });
    const statuses = () =>
      Promise.all(
        ["topics", "subjects"].map(
          async (name) => (await call("GET", `/connections/c/${name}`)).status,
        ),
      );
    assert.deepEqual(await statuses(), [403, 403]);

    await ok("PUT", "/features/overrides", { user: { topicBrowser: true, subjectBrowser: true } });
    assert.deepEqual((await get("/connections/c/topics")).data, [
      { name: "a", partitions_count: 3 },
      { name: "b", partitions_count: 1 },
    ]);
    assert.deepEqual((await get("/connections/c/subjects")).data, [{ name: "y" }, { name: "z" }]);

    await service.set({ "ide.features.blocked": ["topicBrowser"] });
    await refresh();
    await subjects.stop();
    assert.deepEqual(await statuses(), [403, 502]);
    await ok("DELETE", "/features/overrides");
    assert.deepEqual(await statuses(), [403, 403]);
  });

  it("refuse a choice of the wrong type by name, and keep the old ones", async () => {
    const sidecar = await startSidecar();
    await sidecar.ok("PUT", "/features/overrides", { user: { topicBrowser: true } });
    const { status, body } = await sidecar.call("PUT", "/features/overrides", {
      user: { statusBar: "no" },
    });
    assert.deepEqual([status, body.errors[0].source], [400, "user.statusBar"]);
    assert.deepEqual(await decision(sidecar, "topicBrowser"), [true, "user"]);
  });

  it("apply an account's choice to that account alone, and not after sign-out", async () => {
    const sidecar = await startSidecar((await confluentCloud()).env);
    const { org, user } = accounts.first;
    await sidecar.ok("PUT", "/features/overrides", {
      accounts: { [`${org}/${user}`]: { topicBrowser: true } },
    });
    for (const [key, expected] of [
      ["first", [true, "account"]],
      ["second", [false, "stage"]],
    ]) {
      await sidecar.add(cloudSpec(key));
      await sidecar.reaches(key, "ccloud", "SUCCESS");
      assert.deepEqual(await decision(sidecar, "topicBrowser"), expected);
      await sidecar.ok("DELETE", `/connections/${key}`);
      assert.deepEqual(await decision(sidecar, "topicBrowser"), [false, "stage"]);
    }
  });

  it("turn on for an allow-listed email address", async () => {
    const early = {
      ...catalog.features.subjectBrowser,
      enabledEmailHashes: [fnv1a(accounts.first.email)],
    };
    const sidecar = await withCatalog({ early }, {}, (await confluentCloud()).env);
    assert.deepEqual(await decision(sidecar, "early"), [false, "stage"]);
    await sidecar.add(cloudSpec("first"));
    await becomes(() => decision(sidecar, "early"), [true, "allowlist"]);
  });

  it("gate a connection type", async () => {
    const { call, ok, reaches } = await withCatalog({}, { DIRECT: "topicBrowser" }, {});
    const spec = {
      id: "c",
      name: "n",
      type: "DIRECT",
      schema_registry: { uri: (await registry()).url },
    };
    assert.equal((await call("POST", "/connections", spec)).body.code, "feature_disabled");
    await ok("PUT", "/features/overrides", { user: { topicBrowser: true } });
    await ok("POST", "/connections", spec);
    await reaches("c", "schema_registry", "SUCCESS");
    await ok("DELETE", "/features/overrides");
    assert.match((await reaches("c", "schema_registry", "NONE")).message, /topicBrowser is off/);
  });
});
