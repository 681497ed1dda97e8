import assert from "node:assert/strict";
import sinon from "sinon";
import * as v from "valibot";
import { startFlagServer } from "../../src/cli/serve/flag-server";
import { rulesSchema } from "../../src/cli/flag-file/rules";
import { defer } from "../support/cleanup";
import { onDevice, onVersion, ruled } from "./project";

const rules = (flagValues) =>
  v.parse(rulesSchema, {
    flagValues,
    flags: {
      old: ruled([false, true], onVersion("semVerLessThan", "2.0.0")),
      due: ruled([false, true], onDevice("now", "after", "2020-01-01T00:00:00Z")),
    },
  });

async function start() {
  const server = await startFlagServer(rules({ unset: null }), { port: 0, onEvent() {} });
  defer(server.dispose);
  const ask = (body, headers) =>
    fetch(`${server.url}/ofrep/v1/evaluate/flags`, { method: "POST", body, headers });
  return { ...server, ask };
}

const asVersion = (version) =>
  JSON.stringify({ context: { targetingKey: "k", "vscode.extension.version": version } });
const encoded = Buffer.from('{"kind": "device", "key": "k"}').toString("base64url");

describe("The flag server", () => {
  it("evaluates OFREP's flat context as the device, with an ETag for each answer", async () => {
    const { ask } = await start();
    const reply = await ask(asVersion("1.0.0"));
    const { flags } = await reply.json();
    assert.deepEqual(
      flags.map(({ key, value, reason }) => [key, value, reason]),
      [
        ["unset", undefined, "STATIC"],
        ["old", true, "TARGETING_MATCH"],
        ["due", true, "TARGETING_MATCH"],
      ],
    );
    const known = { "if-none-match": reply.headers.get("etag") };
    assert.equal((await ask(asVersion("1.0.0"), known)).status, 304);
    assert.equal((await ask(asVersion("2.0.0"), known)).status, 200);
  });

  it("finds the user in OFREP's flat context", async () => {
    const { ask, publish } = await start();
    const staff = ruled([false, true], { attribute: "organization", op: "in", values: ["us"] });
    await publish(v.parse(rulesSchema, { flags: { staff } }));
    for (const [user, value] of [
      [{ "user.key": "u" }, true],
      [{}, false],
    ]) {
      const context = { targetingKey: "k", organization: "us", ...user };
      assert.equal((await (await ask(JSON.stringify({ context }))).json()).flags[0].value, value);
    }
  });

  it("names OFREP's error for a bad request", async () => {
    const { ask } = await start();
    for (const [body, errorCode] of [
      ["{", "PARSE_ERROR"],
      ["{}", "INVALID_CONTEXT"],
      ['{"context": {}}', "TARGETING_KEY_MISSING"],
      ['{"context": {"targetingKey": 1}}', "INVALID_CONTEXT"],
    ]) {
      const reply = await ask(body);
      assert.deepEqual([reply.status, (await reply.json()).errorCode], [400, errorCode]);
    }
  });

  it("asks for a new evaluation on its OFREP stream, at the start and at each change", async () => {
    const { ask, publish } = await start();
    const [{ type, url }] = (await (await ask(asVersion("1.0.0"))).json()).eventStreams;
    assert.equal(type, "sse");
    const reader = (await fetch(url)).body.pipeThrough(new TextDecoderStream()).getReader();
    const event = 'event: message\ndata: {"type":"refetchEvaluation"}\n\n';
    assert.equal((await reader.read()).value, event);
    await publish(rules({}));
    assert.equal((await reader.read()).value, event);
    await reader.cancel();
  });

  it("supplies the time to LaunchDarkly's protocol too", async () => {
    const { url } = await start();
    assert.equal(
      (await (await fetch(`${url}/sdk/evalx/id/contexts/${encoded}`)).json()).due.value,
      true,
    );
  });

  it("pushes to its streams when a date passes", async () => {
    const clock = sinon.useFakeTimers({ now: Date.UTC(2019, 11, 31), toFake: ["Date"] });
    const { url } = await start();
    const stream = await fetch(`${url}/eval/id/${encoded}`);
    const reader = stream.body.pipeThrough(new TextDecoderStream()).getReader();
    const isDue = async () => JSON.parse((await reader.read()).value.split("data: ")[1]).due.value;
    assert.equal(await isDue(), false);
    clock.setSystemTime(Date.UTC(2020, 0, 2));
    assert.equal(await isDue(), true);
    await reader.cancel();
  });

  it("lets a browser use every route", async () => {
    const { url } = await start();
    for (const [method, path] of [
      ["GET", "/rules.json"],
      ["GET", `/sdk/evalx/id/contexts/${encoded}`],
      ["GET", `/eval/id/${encoded}`],
      ["GET", "/ofrep/v1/events"],
      ["POST", "/ofrep/v1/evaluate/flags"],
      ["POST", "/events/bulk/id"],
    ]) {
      const headers = {
        "access-control-request-method": method,
        "access-control-request-headers": "x-asked",
      };
      const preflight = await fetch(url + path, { method: "OPTIONS", headers });
      assert.equal(preflight.headers.get("access-control-allow-headers"), "x-asked");
      assert.ok(preflight.headers.get("access-control-allow-methods").includes(method));
      const reply = await fetch(url + path, {
        method,
        body: method === "POST" ? asVersion("1.0.0") : undefined,
      });
      assert.match(reply.headers.get("access-control-expose-headers"), /etag/);
      for (const { ok, headers } of [preflight, reply]) {
        assert.deepEqual([path, ok, headers.get("access-control-allow-origin")], [path, true, "*"]);
      }
      await reply.body.cancel();
    }
  });
});
