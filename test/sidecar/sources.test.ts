import assert from "node:assert/strict";
import { flagService } from "../support/flag-service";
import { reply } from "../support/servers";
import { runNode, sidecarScript, startSidecar } from "../support/sidecar";
import { publisher } from "../support/static-host";
import { grows } from "../support/wait";

const seen = (value, version) => ({ value, version, at: Date.now() });
const sourceOf = async ({ get }, key) =>
  (await get("/feature-flags")).data.find((flag) => flag.key === key);

describe("The sidecar's IDE project", () => {
  it("can be a signed rules file, of which it refuses an older one", async () => {
    const host = await publisher();
    const older = await host.publish({ greeting: "old" });
    await host.publish({ greeting: "new" });
    const { flag, refresh } = await startSidecar({
      SIGNALBOX_RULES_URL: host.rulesUrl,
      SIGNALBOX_RULES_KEY: host.publicKey,
    });
    assert.equal(await flag("greeting"), "new");
    host.replace(older);
    assert.match((await refresh()).projects.ide.last_error, /earlier sequence/);
    assert.equal(await flag("greeting"), "new");
  });

  it("as a rules file keeps the install's key from the Confluent Cloud project", async () => {
    const [host, cloud] = [await publisher(), await flagService()];
    const { get } = await startSidecar({
      ...{ SIGNALBOX_RULES_URL: host.rulesUrl, SIGNALBOX_DEVICE_KEY: "lasting" },
      ...{ SIGNALBOX_LD_CCLOUD_CLIENT_ID: "cloud", SIGNALBOX_LD_BASE_URL: cloud.url },
    });
    assert.equal((await get("/feature-flags")).device.key, "lasting");
    assert.notEqual(cloud.contexts[0].key, "lasting");
  });

  it("can be an OFREP server", async () => {
    const { direct } = await flagService({ greeting: "hi" });
    assert.equal(
      await (await startSidecar({ SIGNALBOX_OFREP_URL: direct })).flag("greeting"),
      "hi",
    );
  });

  for (const [env, cause] of [
    [{ SIGNALBOX_RULES_URL: "http://example.com/r.json" }, /SIGNALBOX_RULES_URL must be https/],
    [{ SIGNALBOX_RULES_KEY: "key" }, /SIGNALBOX_RULES_KEY must be what "signalbox keygen" prints/],
    [
      { SIGNALBOX_OFREP_URL: "http://127.0.0.1:1", SIGNALBOX_LD_CLIENT_ID: "id" },
      /each name a source/,
    ],
  ]) {
    it(`is refused with ${cause}`, async () => {
      const { exited, output } = runNode([sidecarScript], env);
      assert.equal(await exited, 2);
      assert.match(output.stderr, cause);
    });
  }

  it("holds what the editor remembers of both projects while neither answers", async () => {
    const service = await flagService();
    await service.stop();
    const sidecar = await startSidecar({ ...service.env, SIGNALBOX_LD_CCLOUD_CLIENT_ID: "cloud" });
    const remembered = {
      ide: { "ide.features.blocked": seen(["statusBar"], 1) },
      ccloud: { launch: seen(true, 1) },
    };
    await sidecar.ok("PUT", "/feature-flags/fallback", { remembered, live: false });
    assert.deepEqual(await sourceOf(sidecar, "launch"), {
      key: "launch",
      value: true,
      source: "remembered",
    });
    assert.equal((await sidecar.get("/features")).data[0].source, "blocked");

    await service.set({ launch: false });
    await service.start();
    assert.equal((await sidecar.refresh()).remember.launch.value, false);
  });

  it("does not lose the editor's newer block to a cache that lags", async () => {
    const service = await flagService();
    service.answer = (_, response) =>
      reply(response, 200, { "ide.features.blocked": { value: [], version: 7 } });
    const { ok, flag, refresh } = await startSidecar(service.env);
    await refresh();
    const ide = { "ide.features.blocked": seen(["statusBar"], 8) };
    await ok("PUT", "/feature-flags/fallback", { remembered: { ide }, live: true });
    await refresh();
    assert.deepEqual(await flag("ide.features.blocked"), ["statusBar"]);
  });

  it("is not polled at each period while the editor follows it, and is again when they differ or that fails", async () => {
    const service = await flagService();
    const { ok, refresh } = await startSidecar({
      ...service.env,
      SIGNALBOX_LD_CCLOUD_CLIENT_ID: "cloud",
      SIGNALBOX_POLL_SECONDS: "0.02",
    });
    const polls = (id) => () =>
      service.requests.filter(({ url }) => url.includes(`/${id}/`)).length;
    await ok("PUT", "/feature-flags/fallback", { live: true });
    await refresh();
    const before = polls("ide")();
    await grows(polls("cloud"), 5);
    assert.equal(polls("ide")(), before);
    for (const told of [
      { live: true, remembered: { ide: { disputed: seen(true) } } },
      { live: false },
    ]) {
      await ok("PUT", "/feature-flags/fallback", told);
      await refresh();
      await grows(polls("ide"), 3);
    }
  });
});
