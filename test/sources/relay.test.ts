// A stand-in for LaunchDarkly's Relay Proxy, which behaves as that program's source says.
import assert from "node:assert/strict";
import { embeddedClient } from "../support/embedded";
import { httpServer, reply } from "../support/servers";
import { becomes, grows } from "../support/wait";

const enable = (value, version) => ({ "ide.global.enable": { value, version } });

async function relay() {
  const streams = [];
  const server = await httpServer(({ method, url }, response) => {
    if (method === "POST") return reply(response, 503, { message: "Event proxy is not enabled" });
    if (url.includes("/evalx/"))
      return reply(response, ...(server.next.shift() ?? [200, server.flags]));
    response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
    streams.push(response);
    if (!server.isBuffered) server.push("ping");
  });
  return Object.assign(server, {
    flags: enable(true, 7),
    /** Replies to give before the flags. */
    next: [],
    streams,
    polls: () => server.requests.filter(({ url }) => url.includes("/evalx/")).length,
    push: (name, json) =>
      streams.at(-1).write(`event: ${name}\ndata: ${JSON.stringify(json) ?? ""}\n\n`),
  });
}

async function streaming(timing) {
  const service = await relay();
  const window = await embeddedClient(service.url, timing);
  await becomes(() => [window.api.health.state, service.polls()], ["streaming", 2]);
  await window.client.refresh();
  return { ...window, service };
}

describe("Behind a relay, the embedded client", () => {
  it("kills at the retry when the poll after a ping fails, and not at the next period", async () => {
    const { api, service } = await streaming({ periodMs: 3_600_000 });
    service.flags = enable(false, 8);
    service.next.push([503, {}]);
    service.push("ping");
    await becomes(() => [api.state, api.health.state], ["disabled", "streaming"]);
  });

  it("stays disabled, on disk too, when a poll lags behind the stream", async () => {
    const { api, client, service, disk, close } = await streaming();
    service.push("patch", { key: "ide.global.enable", value: false, version: 8 });
    await becomes(() => api.state, "disabled");
    await client.refresh();
    await close();
    assert.deepEqual([api.state, disk.of("disabled").length], ["disabled", 1]);
  });

  it("makes no poll for pings while it has been asked to rest", async () => {
    const { api, client, service } = await streaming();
    service.next.push([429, {}, { "retry-after": "3000" }]);
    await client.refresh();
    const polls = service.polls();
    for (let ping = 0; ping < 10; ping++) service.push("ping");
    service.push("put", enable(false, 8));
    await becomes(() => api.state, "disabled");
    await client.refresh();
    assert.equal(service.polls(), polls);
  });

  it("says that it only polls while a proxy buffers the stream", async () => {
    const service = Object.assign(await relay(), { isBuffered: true });
    const { api } = await embeddedClient(service.url);
    await becomes(() => [api.state, service.streams.length], ["enabled", 1]);
    assert.equal(api.health.state, "polling");
    assert.match(api.health.message, /proxy may be buffering/);
  });

  it("finds that a stream has died without closing when a poll brings news, and opens another", async () => {
    const { api, service } = await streaming({ periodMs: 50 });
    Object.assign(service, { isBuffered: true, flags: enable(false, 8) });
    await becomes(
      () => [api.state, api.health.state, service.streams.length],
      ["disabled", "polling", 2],
    );
    service.push("ping");
    await becomes(() => api.health.state, "streaming");
  });

  for (const [status, body, cause] of [
    [
      400,
      { message: "Environment is in secure mode, and context hash does not match." },
      /is in secure mode.*Turn secure mode off/,
    ],
    [400, "", /may be in secure mode/],
    [404, "", /does not know this client-side ID.*region/],
  ]) {
    it(`names ${cause} for ${status}`, async () => {
      const service = await httpServer((_, response) => reply(response, status, body));
      const { api, log } = await embeddedClient(service.url);
      await becomes(() => api.health.message, cause);
      assert.match(log.problems.join(), cause);
    });
  }

  it("says once that events are discarded, and how to stop that", async () => {
    const { api, log, service } = await streaming();
    api.track("clicked");
    await grows(() => service.requests.filter(({ method }) => method === "POST").length, 2);
    assert.deepEqual(log.problems, [api.health.message]);
    assert.match(api.health.message, /Events are being discarded.*sendEvents/);
  });
});
