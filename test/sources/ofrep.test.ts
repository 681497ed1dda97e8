import assert from "node:assert/strict";
import { following } from "../support/embedded";
import { faults } from "../support/faults";
import { flagService } from "../support/flag-service";
import { httpServer, reply } from "../support/servers";
import { becomes } from "../support/wait";

/** Answers as the protocol's OpenAPI document says, with whatever `body` is. */
async function ofrepServer(flags) {
  const server = await httpServer(({ url, headers }, response) => {
    if (url.startsWith("/events")) {
      server.stream = response.writeHead(200, { "content-type": "text/event-stream" });
      return response.flushHeaders();
    }
    const etag = `"${Buffer.from(JSON.stringify(server.body)).toString("hex")}"`;
    if (headers["if-none-match"] === etag) response.writeHead(304).end();
    else reply(response, 200, server.body, { etag });
  });
  const { answer } = server;
  return Object.assign(server, { body: { flags }, heal: () => (server.answer = answer) });
}

const greeting = (value) => ({ key: "greeting", value, reason: "STATIC", variant: "a" });

describe("An OFREP server", () => {
  it("is sent one flat context, and an ETag only with the context that it was for", async () => {
    const server = await ofrepServer([greeting("hi")]);
    const device = { key: "device", bucket: 7, attributes: { plan: "paid" } };
    const { api, client } = await following({ ofrepUrl: `${server.url}/base/` }, { device });
    await api.ready;
    for (const key of ["first", "second"]) {
      api.identify({ key, email: "a@example.com" });
      await client.refresh();
    }
    const own = { targetingKey: "device", "rollout.bucket": 7, rollout_bucket: 7, plan: "paid" };
    const forUser = (key) => ({ ...own, "user.key": key, user_key: key, email: "a@example.com" });
    assert.deepEqual(
      server.requests.map(({ body, headers }) => [
        JSON.parse(body).context,
        "if-none-match" in headers,
      ]),
      [
        [own, false],
        [own, true],
        [forUser("first"), false],
        [own, true],
        [forUser("second"), false],
      ],
    );
    for (const { method, url, headers } of server.requests) {
      assert.equal(
        `${method} ${url} ${headers["content-type"]}`,
        "POST /base/ofrep/v1/evaluate/flags application/json",
      );
    }
    assert.deepEqual([api.flag("greeting"), api.health.state], ["hi", "polling"]);
  });

  it("keeps a flag's value through an error, and gives the default for no value", async () => {
    const key = "ide.ccloud.enable";
    const server = await ofrepServer([{ key, value: false }]);
    const { api, client, log } = await following({ ofrepUrl: server.url });
    await api.ready;
    const seen = [];
    for (const flag of [
      { key, errorCode: "PARSE_ERROR", errorDetails: "No." },
      { key, reason: "DISABLED" },
    ]) {
      server.body = { flags: [flag] };
      await client.refresh();
      seen.push(api.flag(key));
    }
    assert.deepEqual(
      [seen, log.problems],
      [[false, true], [`${key} keeps its last value: the server answered "PARSE_ERROR".`]],
    );
  });

  for (const [form, describe] of Object.entries({
    url: (origin) => ({ url: `${origin}/events?token=1` }),
    endpoint: () => ({ endpoint: { requestUri: "/events?token=1" } }),
  })) {
    it(`is polled at an event on a stream that it lists by ${form}`, async () => {
      const server = await ofrepServer([greeting("hi")]);
      server.body.eventStreams = [
        { type: "websocket", url: server.url },
        { type: "sse", ...describe(server.url) },
      ];
      const { api } = await following({ ofrepUrl: server.url });
      await becomes(() => Boolean(server.stream), true);
      server.body.flags = [greeting("pushed")];
      server.stream.write(
        'data: {"type": "refetchEvaluation", "etag": "a b", "lastModified": 5}\n\n',
      );
      await becomes(() => [api.flag("greeting"), api.health.state], ["pushed", "streaming"]);
      assert.match(
        server.requests.at(-1).url,
        /flags\?flagConfigEtag=a\+b&flagConfigLastModified=5$/,
      );
    });
  }

  it("keeps a stream that delivers, though each reply lists another address", async () => {
    const server = await httpServer(({ method }, response) => {
      const eventStreams = [{ type: "sse", url: `${server.url}/?token=${server.requests.length}` }];
      if (method === "POST") reply(response, 200, { flags: [], eventStreams });
      else response.writeHead(200, { "content-type": "text/event-stream" }).write("data: {}\n\n");
    });
    const { api, client } = await following({ ofrepUrl: server.url });
    await becomes(() => api.health.state, "streaming");
    for (let poll = 0; poll < 3; poll++) await client.refresh();
    assert.equal(server.requests.filter(({ method }) => method === "GET").length, 1);
  });

  it("can be signalbox serve, whose saves arrive by its stream", async () => {
    const service = await flagService({ "ide.global.enable": true });
    const { api } = await following({ ofrepUrl: service.direct });
    assert.equal(await api.ready, "enabled");
    await service.set({ "ide.global.enable": false });
    await becomes(() => api.state, "disabled");
  });

  it("leaves a kill and the last values in force, whatever goes wrong with it", async () => {
    const server = await ofrepServer([greeting("hi"), { key: "ide.global.enable", value: false }]);
    const { api, client } = await following(
      { ofrepUrl: server.url },
      { timing: { timeoutMs: 1500 } },
    );
    await api.ready;
    for (const fault of faults) {
      await fault.begin(server);
      await client.refresh();
      assert.deepEqual(
        [api.state, api.flag("greeting"), api.health.state],
        ["disabled", "hi", "remembered"],
        fault.name,
      );
      assert.match(api.health.message.replace("a list of OFREP flags", "a flag map"), fault.cause);
      await fault.end(server);
      await becomes(() => client.refresh().then(() => api.health.state), "polling");
    }
  });
});
