import assert from "node:assert/strict";
import sinon from "sinon";
import { Fault } from "../../src/platform/fault";
import { open } from "../../src/sources/rules/source";
import { controlOver } from "../support/control";
import { memoryDisk } from "../support/disk";
import { following } from "../support/embedded";
import { faults } from "../support/faults";
import { versionBelow, when } from "../support/flag-service";
import { recordingLog } from "../support/log";
import { publisher } from "../support/static-host";
import { becomes, grows } from "../support/wait";

const KILL = "ide.global.enable";

function follow({ rulesUrl, publicKey }, options = {}) {
  return following({ rulesUrl, publicKeys: [publicKey] }, options);
}

describe("A rules file", () => {
  it("kills and revives, sends nothing of the device, and costs a 304 and no write while unchanged", async () => {
    const host = await publisher();
    await host.publish({ [KILL]: false });
    const { api, disk } = await follow(host, { timing: { periodMs: 20 } });
    assert.equal(await api.ready, "disabled");
    await host.publish({ [KILL]: true, greeting: "hi" });
    await becomes(() => [api.state, api.experiment("greeting")], ["enabled", "hi"]);
    api.track("waved");

    await grows(() => host.statuses.length, 2);
    const [writes, answered] = [disk.writes.length, host.statuses.length];
    await grows(() => host.statuses.length, 5);
    assert.deepEqual(
      [disk.writes.length, [...new Set(host.statuses.slice(answered))]],
      [writes, [304]],
    );
    const sent = new Set(host.requests.map(({ method, url, body }) => `${method} ${url}${body}`));
    assert.deepEqual([...sent], ["GET /rules.json"]);
  });

  it("asks by date where the host has no ETag", async () => {
    const host = await publisher();
    const [text, date] = [await host.publish({ greeting: "hi" }), "Mon, 01 Jan 2024 00:00:00 GMT"];
    host.answer = ({ headers }, response) =>
      response
        .writeHead(headers["if-modified-since"] ? 304 : 200, { "last-modified": date })
        .end(text);
    const { api, client } = await follow(host);
    await api.ready;
    await client.refresh();
    assert.deepEqual(
      [host.requests[1].headers["if-modified-since"], api.health.state],
      [date, "polling"],
    );
  });

  it("keeps the last good rules through each bad reply, with one line that names the cause", async () => {
    const [host, stranger] = [await publisher(), await publisher()];
    const older = await host.publish({ [KILL]: true });
    const good = await host.publish({ [KILL]: false });
    const forged = await stranger.publish({ [KILL]: true });
    const { signatures: _, ...unsigned } = JSON.parse(forged);
    const { api, client, log } = await follow(host, { timing: { firstRetryMs: 60_000 } });
    await api.ready;

    const serving = (text) => () => host.replace(text);
    const fault = (name) => () => faults.find((each) => each.name === name).begin(host);
    for (const [begin, cause] of [
      [serving(older), /earlier sequence/],
      [serving(forged), /signature/],
      [serving(JSON.stringify(unsigned)), /not signed|no signature/],
      [serving(good.replace("false", "true")), /signature/],
      [serving(good.slice(0, -20)), /cut off/],
      [serving(JSON.stringify({ ...JSON.parse(good), format: 2 })), /newer format/],
      [fault("is a login page"), /login page/],
      [fault("answers 404"), /HTTP 404.*rulesUrl/],
      [fault("sends 100 MB, compressed"), /larger than 8 MiB/],
      [fault("redirects in a circle"), /redirects/],
    ]) {
      await begin();
      await client.refresh();
      await client.refresh();
      assert.deepEqual([api.state, api.health.state], ["disabled", "remembered"]);
      assert.match(api.health.message, cause);
      assert.match(log.problems.splice(0).join("\n"), new RegExp(`^.*(${cause.source}).*$`));

      host.heal();
      host.replace(good.replaceAll("\n", "\r\n"));
      await client.refresh();
      assert.equal(api.health.state, "polling");
    }
  });

  it("judges a version that was installed offline, and refuses a replay after the restart", async () => {
    const [host, disk] = [await publisher(), memoryDisk()];
    const older = await host.publish({ [KILL]: true });
    await host.publish({ greeting: "hi" }, { [KILL]: when(versionBelow("2.0.0"), false, true) });
    const run = (id) =>
      follow(host, { disk, id, device: { extensionVersion: id }, timing: { periodMs: 1 } });
    const newer = await run("2.0.0");
    await becomes(() => newer.api.flag("greeting"), "hi");
    await newer.close();

    await host.stop();
    const { api } = await run("1.0.0");
    assert.deepEqual([await api.ready, api.explain("greeting").source], ["disabled", "remembered"]);
    host.replace(older);
    await host.start();
    await becomes(() => api.health.message, /earlier sequence/);
    assert.equal(api.state, "disabled");
  });

  it("checks its stored copy again, and fetches afresh if that was tampered with", async () => {
    const [host, disk] = [await publisher(), memoryDisk()];
    await host.publish({ [KILL]: true });
    const first = await follow(host, { disk });
    await first.api.ready;
    await first.close();
    const [path] = disk.of("rules");
    disk.files.set(path, disk.files.get(path).replace("[true]", "[false]"));

    const { api, log } = await follow(host, { disk, id: "1.0.1" });
    assert.deepEqual([await api.ready, host.statuses], ["enabled", [200, 200]]);
    assert.match(log.problems.join(), /The stored rules file is not used.*signature/);
  });

  it("is shared: a window that finds a fresh copy does not fetch, and a new one reaches it", async () => {
    const [host, disk] = [await publisher(), memoryDisk()];
    await host.publish({ [KILL]: true });
    const first = await follow(host, { disk });
    await becomes(() => disk.of("rules").length, 1);
    const second = await follow(host, { disk, id: "1.0.1" });
    await becomes(() => [second.api.state, second.api.health.state], ["enabled", "polling"]);

    await host.publish({ [KILL]: false });
    await first.client.refresh();
    await becomes(() => second.api.state, "disabled");
    assert.deepEqual(host.statuses, [200, 200]);
  });

  it("revives with no word of a kill that has been lifted, in a window that is offline too", async () => {
    const [host, disk] = [await publisher(), memoryDisk()];
    await host.publish({ [KILL]: false });
    const first = await follow(host, { disk });
    await becomes(() => [first.api.state, disk.of("rules").length], ["disabled", 1]);
    await first.close();
    const offline = await follow(host, { disk, settings: { remoteFlags: false } });
    assert.equal(await offline.api.ready, "disabled");

    await host.publish({ [KILL]: true });
    const { api } = await follow(host, {
      disk,
      id: "1.0.1",
      timing: { periodMs: 1 },
      waitMs: 30_000,
    });
    assert.equal(await api.ready, "enabled");
    await becomes(() => offline.api.state, "enabled");
  });

  it("evaluates for a user with no request", async () => {
    const host = await publisher();
    const isStaff = {
      contextKind: "user",
      attribute: "email",
      op: "endsWith",
      values: ["@example.com"],
    };
    await host.publish({}, { greeting: when(isStaff, "staff", "all") });
    const { api } = await follow(host);
    await api.ready;
    api.identify({ key: "u", email: "a@example.com" });
    assert.deepEqual([api.flag("greeting"), host.statuses], ["staff", [200]]);
  });
});

describe("An unsigned rules file, with a clock,", () => {
  const SUNSET = Date.UTC(2031, 0, 1);

  async function followText(now) {
    const host = await publisher();
    const after = { contextKind: "device", attribute: "now", op: "after", values: [SUNSET] };
    const published = await host.publish({}, { [KILL]: when(after, false, true) });
    const clock = sinon.useFakeTimers({ now });
    const served = { text: published, times: [] };
    async function send() {
      served.times.push(Date.now());
      if (!served.text) throw new Fault("Offline.", "transient");
      return { status: 200, header() {}, read: async (take) => take(Buffer.from(served.text)) };
    }
    const log = recordingLog();
    const window = controlOver(await open(host.rulesUrl, {}, { send, log }), { log });
    await window.api.ready;
    return { ...window, clock, served };
  }

  it("reaches its sunset within a minute, offline too, and is polled each five minutes", async () => {
    const { api, clock, served } = await followText(SUNSET - 12 * 60_000);
    await clock.tickAsync(11.5 * 60_000);
    const gaps = served.times.slice(1).map((time, at) => (time - served.times[at]) / 60_000);
    assert.deepEqual(
      [api.state, gaps.map((gap) => gap >= 5 && gap <= 5.5)],
      ["enabled", [true, true]],
    );
    served.text = undefined;
    await clock.tickAsync(90_000);
    assert.equal(api.state, "disabled");
  });

  it("is evaluated afresh over what an earlier run remembered", async () => {
    const { control, served } = await followText(SUNSET + 1000);
    const source = control.follower.source;
    const { control: next, api } = controlOver(source, { settings: { remoteFlags: false } });
    const { sequence: version } = JSON.parse(served.text);
    next.follower.recall(new Map([[KILL, { value: true, version, at: 0 }]]));
    assert.deepEqual(
      [api.state, next.follower.holdings.device.get(KILL).value],
      ["disabled", false],
    );
  });

  it("is accepted by a machine whose clock is decades out", async () => {
    assert.equal((await followText(1000)).api.health.state, "polling");
  });

  it("keeps the last value of a flag whose operator is unknown, and says so", async () => {
    const { api, control, served, log } = await followText(SUNSET + 1000);
    served.text = served.text.replace('"after"', '"onTuesdays"');
    await control.follower.refresh();
    assert.equal(api.state, "disabled");
    assert.match(api.health.message, /ide\.global\.enable keeps its last value/);
    assert.deepEqual(log.problems, [api.health.message]);
  });
});
