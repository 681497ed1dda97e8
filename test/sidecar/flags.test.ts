import assert from "node:assert/strict";
import { version } from "../../package.json";
import { flagService, versionBelow, when } from "../support/flag-service";
import { redirectToGzip, reply } from "../support/servers";
import { startSidecar } from "../support/sidecar";
import { becomes, grows } from "../support/wait";

describe("The sidecar's flags", () => {
  it("come in every JSON type, and an unknown one is 404", async () => {
    const values = {
      object: { a: [1] },
      string: "é",
      number: 1.5,
      boolean: false,
      array: [1, "a"],
      null: null,
      "a/b c": 0,
    };
    const { flag, call } = await startSidecar((await flagService(values)).env);
    for (const [key, value] of Object.entries(values)) assert.deepEqual(await flag(key), value);
    for (const key of ["unknown", "constructor"]) {
      assert.equal(
        (await call("GET", `/feature-flags/${key}/value`)).body.code,
        "resource_missing",
      );
    }
  });

  it("are evaluated for the device, where -D beats the variable", async () => {
    const service = await flagService({}, { old: when(versionBelow("1.0.0"), true, false) });
    const env = {
      VSCODE_VERSION: "v1.90.0",
      VSCODE_EXTENSION_VERSION: "2.0.0",
      SIGNALBOX_ROLLOUT_BUCKET: "7",
    };
    const { flag } = await startSidecar({ ...service.env, ...env }, [
      "-Dvscode.extension.version=v0.16.1",
    ]);
    assert.equal(await flag("old"), true);
    const {
      key,
      "os.name": name,
      "os.type": type,
      "os.version": osVersion,
      ...rest
    } = service.contexts[0];
    assert.match(
      `${key} ${type} ${osVersion} ${name}`,
      /^[\da-f]{8}-[\da-f]{4}-4\S{21} (Linux|MacOS|Windows) \d+\.\d+\.\d+ \w/,
    );
    assert.deepEqual(rest, {
      kind: "device",
      anonymous: true,
      "sidecar.version": version,
      "vscode.extension.channel": "release",
      "vscode.extension.version": "0.16.1",
      "vscode.version": "1.90.0",
      "os.arch": process.arch,
      "rollout.bucket": 7,
    });
  });

  it("are the defaults, with no notice and no request, when there is no ID", async () => {
    const service = await flagService();
    const { flag, refresh } = await startSidecar({ SIGNALBOX_LD_BASE_URL: service.url });
    assert.deepEqual(
      [await flag("ide.global.enable"), await flag("ide.global.notices")],
      [true, []],
    );
    assert.equal((await refresh()).projects.ide.state, "not_configured");
    assert.deepEqual(service.requests, []);
  });

  it("come from the IDE project, then the Cloud project, and the two fail on their own", async () => {
    const service = await flagService({ both: "ide" });
    const cloud = { both: { value: "cloud" }, launch: { value: true } };
    let ide = service.forward;
    service.answer = (request, response) =>
      request.url.includes("/cloud/") ? reply(response, 200, cloud) : ide(request, response);
    const { refresh } = await startSidecar({
      ...service.env,
      SIGNALBOX_LD_CCLOUD_CLIENT_ID: "cloud",
    });
    await refresh();
    ide = (_, response) => reply(response, 500, {});
    cloud.launch.value = false;
    const { data, projects } = await refresh();
    assert.deepEqual(
      data.filter(({ source }) => source !== "default"),
      [
        { key: "both", value: "ide", source: "ide" },
        { key: "launch", value: false, source: "ccloud" },
      ],
    );
    assert.deepEqual([projects.ide.state, projects.ccloud.state], ["stale", "live"]);
  });

  it("are pushed when a poll finds a change, and only then", async () => {
    const service = await flagService({ greeting: "a" });
    const { events } = await startSidecar({ ...service.env, SIGNALBOX_POLL_SECONDS: "0.02" });
    const received = await events();
    await grows(service.polls, 5);
    assert.deepEqual(
      received.map(({ name }) => name),
      ["flags", "features", "connections"],
    );
    await service.set({ greeting: "b" });
    await becomes(() => received[3]?.body.data.find(({ key }) => key === "greeting").value, "b");
    await grows(service.polls, 5);
    assert.equal(received.length, 4);
  });

  it("are read from the cache, and concurrent refreshes share their work", async () => {
    const service = await flagService({ greeting: "a" });
    const { flag, refresh, get } = await startSidecar(service.env);
    await flag("greeting");
    const held = new Promise((resolve) => (service.answer = (...call) => resolve(call)));
    const first = refresh();
    const call = await held;
    const others = Array.from({ length: 20 }, refresh);
    for (let read = 0; read < 20; read++) assert.equal(await flag("greeting"), "a");
    await get("/health/live");
    service.heal();
    service.forward(...call);
    await Promise.all([first, ...others]);
    assert.equal(service.polls(), 3);
  });

  it("survive a redirect, gzip, and a character split across chunks", async () => {
    const service = await flagService();
    const body = Buffer.from('{"greeting": {"value": "é"}}');
    const middle = body.indexOf("é") + 1;
    service.answer = (_, response) =>
      response.write(body.subarray(0, middle), () =>
        setTimeout(() => response.end(body.subarray(middle)), 20),
      );
    const { flag, refresh } = await startSidecar(service.env);
    assert.equal(await flag("greeting"), "é");

    service.answer = redirectToGzip(301, '{"greeting": {"value": "ü"}}');
    await refresh();
    assert.equal(await flag("greeting"), "ü");
  });

  it("are the editor's until the IDE project first answers", async () => {
    const service = await flagService();
    await service.stop();
    const { ok, flag, refresh } = await startSidecar(service.env);
    await ok("PUT", "/feature-flags/fallback", { values: { "ide.ccloud.enable": false } });
    assert.deepEqual(
      [await flag("ide.ccloud.enable"), await flag("ide.global.notices")],
      [false, []],
    );
    await service.start();
    await refresh();
    assert.equal(await flag("ide.ccloud.enable"), true);
  });

  it("take what the editor remembers where the first poll was older", async () => {
    const service = await flagService();
    const stale = { blocked: { value: "stale", version: 5 }, other: { value: "new", version: 9 } };
    service.answer = (_, response) => reply(response, 200, stale);
    const { ok, flag } = await startSidecar(service.env);
    assert.equal(await flag("blocked"), "stale");
    const at = Date.now();
    const ide = {
      blocked: { value: "newer", version: 6, at },
      other: { value: "old", version: 8, at },
    };
    await ok("PUT", "/feature-flags/fallback", { remembered: { ide }, live: false });
    assert.deepEqual([await flag("blocked"), await flag("other")], ["newer", "new"]);
  });
});
