import assert from "node:assert/strict";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { adopt } from "../support/adopter";
import { testClock } from "../support/clock";
import { when } from "../support/flag-service";
import { rulesHost, rulesText } from "../support/sources";
import { storedFiles, writeStored } from "../support/storage";
import { becomes } from "../support/wait";

const KILL = "ide.global.enable";
const BLOCKED = "ide.features.blocked";
const MINUTE = 60_000;

let clock;
let host;

async function running() {
  const window = adopt(host.options);
  await clock.until(() => window.control.health.state === "polling");
  return window;
}

describe("A kill in a rules file", () => {
  beforeEach(async () => {
    host = await rulesHost({ [KILL]: true });
    clock = testClock({ isFrozen: true });
  });

  for (const [validator, freeze] of Object.entries({
    ETag: () => (host.etag = '"size-and-time"'),
    date: () =>
      (host.answer = ({ headers }, response) =>
        response
          .writeHead(headers["if-modified-since"] ? 304 : 200, {
            "last-modified": "Tue, 01 Jan 1980 00:00:01 GMT",
          })
          .end(host.text)),
  })) {
    it(`lands within twelve polls where the ${validator} never changes`, async () => {
      freeze();
      const { control } = await running();
      host.set({ [KILL]: false });
      await clock.poll(host, 12);
      assert.equal(control.state, "disabled");
    });

    it(`lands at the first poll of a start where the ${validator} never changes`, async () => {
      freeze();
      const { close, storage } = await running();
      await close();
      host.set({ [KILL]: false });
      const { control } = adopt(host.options, { storage });
      await clock.until(() => host.polls() === 2);
      assert.equal(control.state, "disabled");
    });
  }

  it("that one window has fetched reaches another, whose 304s do not lift it", async () => {
    host.etag = '"size-and-time"';
    const first = await running();
    await clock.poll(host);
    host.set({ [KILL]: false });
    const second = adopt(host.options, { storage: first.storage });
    await becomes(() => first.control.state, "disabled");
    await clock.poll(host, 4);
    assert.deepEqual([first.control.state, second.control.state], ["disabled", "disabled"]);
  });

  it("lands at the next poll through a cache that holds the old file until it is asked to check", async () => {
    const cached = host.text;
    host.answer = (request, response) =>
      /max-age=0|no-cache/.test(request.headers["cache-control"])
        ? host.serve(request, response)
        : response.end(cached);
    const { control } = await running();
    host.set({ [KILL]: false });
    await clock.poll(host);
    assert.equal(control.state, "disabled");
  });

  for (const [encoding, compress] of [
    ["br", brotliCompressSync],
    ["deflate", deflateSync],
    ["gzip, br", (text) => brotliCompressSync(gzipSync(text))],
    ["GZIP,aws-chunked", gzipSync],
    ["identity", (text) => `\uFEFF${text}`],
  ]) {
    it(`lands when the host sends ${encoding} unasked`, async () => {
      const body = compress(host.set({ [KILL]: false }));
      host.answer = (_, response) =>
        response.writeHead(200, { "content-encoding": encoding }).end(body);
      assert.equal(await adopt(host.options).control.ready, "disabled");
    });
  }

  it("lands, as a block does, behind more patterns than an evaluation has time for", async () => {
    const matches = (pattern) => ({
      contextKind: "device",
      attribute: "vscode.app",
      op: "matches",
      values: [pattern],
    });
    const flags = {};
    for (let count = 0; count < 1300; count++) {
      flags[`a${count}`] = when(matches(`^(${"Editor|".repeat(40)}${count})+$`), true, false);
    }
    flags[BLOCKED] = when(matches("^(Stand)+-in$"), ["risky"], []);
    flags[KILL] = when(matches("^(Stand)+-in$"), false, true);
    host.set({}, flags);
    const { control } = adopt(host.options);
    assert.deepEqual([await control.ready, control.flag(BLOCKED)], ["disabled", ["risky"]]);
  });

  it("is not lifted by another file with the same sequence, after a restart either", async () => {
    host.text = rulesText(5, { [KILL]: false });
    const first = await running();
    host.text = rulesText(5, { [KILL]: true });
    host.etag = '"other"';
    await clock.poll(host, 2);
    assert.equal(first.control.state, "disabled");
    await first.close();

    const { control } = adopt(host.options, { storage: first.storage });
    await clock.poll(host, 2);
    assert.equal(control.state, "disabled");
    host.text = rulesText(6, { [KILL]: true });
    host.etag = undefined;
    await clock.poll(host);
    assert.equal(control.state, "enabled");
  });

  it("is not lifted by a tie when the stored file has been lost", async () => {
    host.text = rulesText(5, { [KILL]: false });
    const { close, storage } = await running();
    await close();
    for (const path of storedFiles(storage, "rules")) writeStored(storage, path, "");
    host.text = rulesText(5, { [KILL]: true });
    const { control } = adopt(host.options, { storage });
    await clock.poll(host, 2);
    assert.equal(control.state, "disabled");
  });

  it("is like a block, which a tie does not lift either", async () => {
    host.text = rulesText(5, { [BLOCKED]: ["risky"] });
    const { control } = await running();
    host.text = rulesText(5, {});
    host.etag = '"other"';
    await clock.poll(host, 2);
    assert.equal(control.isEnabled("risky"), false);
    assert.match(control.health.message, /same sequence/);
  });

  it("lands though it has the sequence of the file before it", async () => {
    host.text = rulesText(5, { [KILL]: true });
    const { control } = await running();
    host.text = rulesText(5, { [KILL]: false });
    host.etag = '"other"';
    await clock.poll(host);
    assert.equal(control.state, "disabled");
  });
});

describe("The host of a rules file", () => {
  beforeEach(async () => {
    host = await rulesHost({ [KILL]: true });
    clock = testClock({ isFrozen: true });
  });

  it("gets at most 12 requests in an hour from an idle window, and one is for the whole file", async () => {
    await running();
    await clock.pass(60 * MINUTE - 1000);
    const whole = host.requests.filter(({ headers }) => !headers["if-none-match"]);
    assert.ok(host.polls() <= 12, `${host.polls()} requests`);
    assert.equal(whole.length, 1);
  });

  for (const [published, seconds] of [
    [1800, 1800],
    [1, 60],
    [10 ** 9, 86_400],
    ["often", 300],
  ]) {
    it(`is polled each ${seconds} s when ide.global.pollSeconds is ${published}`, async () => {
      host.set({ [KILL]: true, "ide.global.pollSeconds": published });
      await running();
      await clock.jump(seconds * 1000 - 1000);
      await clock.settle();
      assert.equal(host.polls(), 1);
      await clock.pass(seconds * 100 + 1000);
      assert.equal(host.polls(), 2);
    });
  }

  it("is left alone for as long as a 403 with Retry-After asks, and the limit is named", async () => {
    host.answer = (_, response) => response.writeHead(403, { "retry-after": "600" }).end();
    const { control } = adopt(host.options);
    await clock.pass(10 * MINUTE - 1000);
    assert.equal(host.polls(), 1);
    assert.match(control.health.message, /limit/i);
    assert.doesNotMatch(control.health.message, /rulesUrl/);
    host.heal();
    await clock.until(() => control.health.state === "polling", MINUTE);
  });

  it("is not said to have answered just now by a window that found a fresh copy", async () => {
    const first = await running();
    const { answeredAt } = first.control.health;
    await first.close();
    await host.stop();
    await clock.pass(3 * MINUTE);
    const { control } = adopt(host.options, { storage: first.storage });
    await clock.settle();
    assert.equal(control.health.answeredAt, answeredAt);
  });
});
