import assert from "node:assert/strict";
import { adopt, patient } from "../support/adopter";
import { testClock } from "../support/clock";
import { faults } from "../support/faults";
import { versionBelow, when } from "../support/flag-service";
import { publisher, rulesOf } from "../support/static-host";
import { lastWrites, readStored, storedFiles, writeStored } from "../support/storage";
import { becomes } from "../support/wait";

const KILL = "ide.global.enable";

const asVersion = (version, storage) => ({ storage, manifest: { version } });

describe("A rules file", () => {
  it("kills and revives, sends nothing of the device, and costs a 304 and no write while unchanged", async () => {
    const host = await publisher();
    await host.publish({ [KILL]: false });
    const clock = testClock();
    const { control, storage } = adopt(rulesOf(host, patient), { telemetry: true });
    await clock.settle();
    assert.equal(await control.ready, "disabled");
    await host.publish({ [KILL]: true, greeting: "hi" });
    await clock.poll(host);
    assert.deepEqual([control.state, control.experiment("greeting")], ["enabled", "hi"]);
    control.track("waved");

    await clock.poll(host, 2);
    const writes = lastWrites(storage);
    await clock.poll(host, 5);
    assert.deepEqual(lastWrites(storage), writes);
    assert.deepEqual(host.statuses.slice(-5), Array(5).fill(304));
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
    const clock = testClock();
    const { control } = adopt(rulesOf(host));
    await control.ready;
    await clock.poll(host);
    assert.deepEqual(
      [host.requests[1].headers["if-modified-since"], control.health.state],
      [date, "polling"],
    );
  });

  it("keeps the last good rules through each bad reply, with one line that names the cause", async () => {
    const [host, stranger] = [await publisher(), await publisher()];
    const older = await host.publish({ [KILL]: true });
    const good = await host.publish({ [KILL]: false });
    const forged = await stranger.publish({ [KILL]: true });
    const { signatures: _, ...unsigned } = JSON.parse(forged);
    const clock = testClock();
    const { control, problems } = adopt(rulesOf(host, patient));
    await control.ready;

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
      const logged = problems().length;
      await begin();
      await clock.poll(host);
      await clock.poll(host);
      assert.deepEqual([control.state, control.health.state], ["disabled", "remembered"]);
      assert.match(control.health.message, cause);
      assert.match(problems().slice(logged).join("\n"), new RegExp(`^.*(${cause.source}).*$`));

      host.heal();
      host.replace(good.replaceAll("\n", "\r\n"));
      await clock.poll(host);
      assert.equal(control.health.state, "polling");
    }
  });

  it("judges a version that was installed offline, and refuses a replay after the restart", async () => {
    const host = await publisher();
    const older = await host.publish({ [KILL]: true });
    await host.publish({ greeting: "hi" }, { [KILL]: when(versionBelow("2.0.0"), false, true) });
    const newer = adopt(rulesOf(host), asVersion("2.0.0"));
    await becomes(() => newer.control.flag("greeting"), "hi");
    await newer.close();

    await host.stop();
    const { control } = adopt(
      rulesOf(host, { pollSeconds: 0.001 }),
      asVersion("1.0.0", newer.storage),
    );
    assert.deepEqual(
      [await control.ready, control.explain("greeting").source],
      ["disabled", "remembered"],
    );
    host.replace(older);
    await host.start();
    await becomes(() => control.health.message, /earlier sequence/);
    assert.equal(control.state, "disabled");
  });

  it("checks its stored copy again, and fetches afresh if that was tampered with", async () => {
    const host = await publisher();
    await host.publish({ [KILL]: true });
    const first = adopt(rulesOf(host));
    const { storage } = first;
    await becomes(() => storedFiles(storage, "rules").some((path) => path.endsWith(".json")), true);
    await first.close();
    for (const path of storedFiles(storage, "rules")) {
      writeStored(storage, path, readStored(storage, path).replace("[true]", "[false]"));
    }

    const { control, problems } = adopt(rulesOf(host), asVersion("1.0.1", storage));
    assert.equal(await control.ready, "enabled");
    await becomes(() => host.statuses, [200, 200]);
    assert.match(problems().join(), /The stored rules file is not used.*signature/);
  });

  it("is shared: a window that finds a fresh copy does not fetch, and a new one reaches it", async () => {
    const host = await publisher();
    await host.publish({ [KILL]: true });
    const clock = testClock();
    const { storage } = adopt(rulesOf(host));
    await clock.settle();
    const second = adopt(rulesOf(host, { pollSeconds: 3600 }), asVersion("1.0.1", storage));
    await becomes(
      () => [second.control.state, second.control.health.state],
      ["enabled", "polling"],
    );

    await host.publish({ [KILL]: false });
    await clock.poll(host);
    await becomes(() => second.control.state, "disabled");
    assert.deepEqual(host.statuses, [200, 200]);
  });

  it("revives with no word of a kill that has been lifted, in a window that is offline too", async () => {
    const host = await publisher();
    await host.publish({ [KILL]: false });
    const first = adopt(rulesOf(host));
    const { storage } = first;
    await becomes(() => first.control.state, "disabled");
    await first.close();
    const offline = adopt(rulesOf(host), { storage, settings: { "hello.remoteFlags": false } });
    assert.equal(await offline.control.ready, "disabled");

    await host.publish({ [KILL]: true });
    const { control } = adopt(
      rulesOf(host, { pollSeconds: 0.001, waitMs: 30_000 }),
      asVersion("1.0.1", storage),
    );
    assert.equal(await control.ready, "enabled");
    await becomes(() => offline.control.state, "enabled");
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
    const { control } = adopt(rulesOf(host));
    await becomes(() => control.flag("greeting"), "all");
    control.identify({ key: "u", email: "a@example.com" });
    assert.deepEqual([control.flag("greeting"), host.statuses], ["staff", [200]]);
  });
});

describe("An unsigned rules file, with a clock,", () => {
  const SUNSET = Date.UTC(2031, 0, 1);

  async function followText(now) {
    const host = await publisher();
    const after = { contextKind: "device", attribute: "now", op: "after", values: [SUNSET] };
    const published = await host.publish({}, { [KILL]: when(after, false, true) });
    const clock = testClock({ now, isFrozen: true });
    const window = adopt({ rulesUrl: host.rulesUrl });
    await clock.settle();
    return { ...window, clock, host, published };
  }

  it("reaches its sunset within a minute, offline too, and is polled each five minutes", async () => {
    const { control, clock, host } = await followText(SUNSET - 12.5 * 60_000);
    for (let poll = 0; poll < 2; poll++) {
      const before = Date.now();
      await clock.poll(host);
      const minutes = (Date.now() - before) / 60_000;
      assert.ok(minutes >= 5 && minutes <= 5.5, `${minutes} minutes passed.`);
    }
    await clock.pass(SUNSET - 30_000 - Date.now());
    assert.equal(control.state, "enabled");
    await host.stop();
    await clock.pass(90_000);
    assert.equal(control.state, "disabled");
  });

  it("is evaluated afresh over what an earlier run remembered", async () => {
    const first = await followText(SUNSET - 1000);
    assert.equal(first.control.state, "enabled");
    await first.close();
    await first.clock.pass(2000);
    const { control } = adopt(
      { rulesUrl: first.host.rulesUrl },
      { storage: first.storage, settings: { "hello.remoteFlags": false } },
    );
    assert.deepEqual([await control.ready, control.flag(KILL)], ["disabled", false]);
  });

  it("is accepted by a machine whose clock is decades out", async () => {
    assert.equal((await followText(1000)).control.health.state, "polling");
  });

  it("keeps the last value of a flag whose operator is unknown, and says so", async () => {
    const { control, clock, host, published, problems } = await followText(SUNSET + 1000);
    const later = { ...JSON.parse(published), sequence: JSON.parse(published).sequence + 1 };
    host.replace(JSON.stringify(later).replace('"after"', '"onTuesdays"'));
    await clock.poll(host);
    assert.equal(control.state, "disabled");
    assert.match(control.health.message, /ide\.global\.enable keeps its last value/);
    assert.deepEqual(problems(), [`warn: ${control.health.message}`]);
  });
});
