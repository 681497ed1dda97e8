import assert from "node:assert/strict";
import { embeddedClient } from "../support/embedded";
import { faults } from "../support/faults";
import { flagService } from "../support/flag-service";
import { redirectToGzip, reply } from "../support/servers";
import { becomes, grows } from "../support/wait";

const isStream = ({ url }) => url.includes("/eval/");
const streams = (service) => service.requests.filter(isStream).length;
const good = { "ide.global.enable": true, greeting: "good" };

/** Takes over the stream. Gives the function that writes to it. */
function scriptStream(service) {
  let open;
  service.answer = (request, response) => {
    if (!isStream(request)) return service.forward(request, response);
    (open = response).writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
  };
  return async (bytes) => {
    await becomes(() => Boolean(open), true);
    await new Promise((resolve) => open.write(bytes, resolve));
  };
}

describe("The embedded client", () => {
  it("uses LaunchDarkly's SDK under a base URL with a path, and sets no global", async () => {
    const service = await flagService(good);
    const { api } = await embeddedClient(`${service.url}/ldapi`);
    await becomes(
      () => [api.flag("greeting"), streams(service) > 0, service.polls()],
      ["good", true, 1],
    );
    for (const { url } of service.requests) {
      assert.match(url, /^\/ldapi\/(sdk\/evalx\/ide\/contexts|eval\/ide)\/[\w-]+$/);
    }
    const poll = service.requests.find((request) => !isStream(request));
    assert.match(poll.headers["x-launchdarkly-user-agent"], /^JSClient\/3/);
    assert.deepEqual(
      ["window", "document", "XMLHttpRequest"].filter((name) => name in globalThis),
      [],
    );
  });

  it("is disabled and enabled by the stream", async () => {
    const service = await flagService(good);
    const { api } = await embeddedClient(service.url);
    for (const [on, state] of [
      [false, "disabled"],
      [true, "enabled"],
    ]) {
      await service.set({ "ide.global.enable": on });
      await becomes(() => api.state, state);
    }
  });

  it("is disabled by a poll where streaming is blocked", async () => {
    const service = await flagService(good);
    service.answer = (request, response) =>
      isStream(request) ? reply(response, 403, {}) : service.forward(request, response);
    const { api, log } = await embeddedClient(service.url, { periodMs: 50 });
    await becomes(() => api.flag("greeting"), "good");
    await service.set({ "ide.global.enable": false });
    await becomes(() => api.state, "disabled");
    assert.deepEqual(log.problems, []);
  });

  it("follows patch, delete and ping, and a character split across chunks", async () => {
    const service = await flagService(good);
    const write = scriptStream(service);
    const { api } = await embeddedClient(service.url);
    await becomes(() => api.flag("greeting"), "good");

    const patch = Buffer.from(
      'event: patch\ndata: {"key": "greeting", "value": "é", "version": 5e15}\n\n',
    );
    const middle = patch.indexOf("é") + 1;
    await write(patch.subarray(0, middle));
    await new Promise(setImmediate);
    await write(patch.subarray(middle));
    await becomes(() => api.flag("greeting"), "é");
    await write('event: delete\ndata: {"key": "greeting", "version": 6e15}\n\n');
    await becomes(() => api.flag("greeting"), undefined);
    await service.set({ other: "pinged" });
    await write("event: ping\ndata:\n\n");
    await becomes(() => api.flag("other"), "pinged");
  });

  it("drops a stream that sends a put of nonsense, and keeps its values", async () => {
    const service = await flagService(good);
    const write = scriptStream(service);
    const { api } = await embeddedClient(service.url);
    await becomes(() => api.flag("greeting"), "good");
    await write('event: put\ndata: {"error": "proxy"}\n\n');
    await becomes(() => streams(service), 2);
    assert.equal(api.flag("greeting"), "good");
  });

  it("does not let a slow poll undo what the stream has said since", async () => {
    const service = await flagService(good);
    const { api, client } = await embeddedClient(service.url);
    await becomes(() => streams(service) + service.contexts.length, 2);
    const held = new Promise((resolve) => (service.answer = (_, response) => resolve(response)));
    const refreshed = client.refresh();
    const response = await held;
    await service.set({ "ide.global.enable": false });
    await becomes(() => api.state, "disabled");
    reply(response, 200, { "ide.global.enable": { value: true } });
    await refreshed;
    assert.equal(api.state, "disabled");
  });

  it("reconnects a stream that has gone silent", async () => {
    const service = await flagService(good);
    scriptStream(service);
    await embeddedClient(service.url, { silenceMs: 50 });
    await grows(() => streams(service), 3);
    assert.equal(service.polls(), 1);
  });

  it("follows a redirect to a gzip reply", async () => {
    const service = await flagService();
    service.answer = redirectToGzip(307, '{"greeting": {"value": "é"}}');
    const { api } = await embeddedClient(service.url);
    await becomes(() => api.flag("greeting"), "é");
  });

  it("closes every connection when it is disposed in the middle of start-up", async () => {
    const service = await flagService();
    service.answer = () => {};
    const { client } = await embeddedClient(service.url, { timeoutMs: 600_000 });
    await becomes(() => service.requests.length, 2);
    client.dispose();
    await becomes(() => service.sockets.size, 0);
    assert.equal(service.requests.length, 2);
  });

  it("sends an event from the moment of the first answer, before the SDK is loaded", async () => {
    const service = await flagService(good);
    const { api, client } = await embeddedClient(service.url);
    assert.notEqual(api.flag("greeting"), "good");
    await new Promise((resolve) =>
      api.onDidChange(() => api.flag("greeting") === "good" && resolve(api.track("early"))),
    );
    await becomes(() => streams(service), 1);
    client.dispose();
    await becomes(() => service.events.map(({ kind, key }) => `${kind} ${key}`), ["custom early"]);
  });

  it("drops the events that were waiting when consent was withdrawn", async () => {
    const service = await flagService(good);
    const { api, client } = await embeddedClient(service.url);
    await becomes(() => api.flag("greeting"), "good");
    api.track("before");
    for (const allowed of [false, true]) {
      await service.set({ ...good, "ide.segment.enable": allowed });
      await becomes(() => api.flag("ide.segment.enable"), allowed);
      api.track(allowed ? "after" : "during");
    }
    client.dispose();
    await becomes(() => service.events.map(({ kind, key }) => `${kind} ${key}`), ["custom after"]);
  });
});

describe("The embedded client, when the service", () => {
  const timing = { timeoutMs: 1500 };

  for (const fault of faults) {
    it(`${fault.name} at start-up, runs on its defaults and heals`, async () => {
      const service = await flagService(good);
      await fault.begin(service);
      const { api, client, log } = await embeddedClient(service.url, timing);
      await client.refresh();
      await client.refresh();
      assert.deepEqual([await api.ready, api.flag("greeting")], ["enabled", undefined]);
      assert.equal(client.health.state, "unreachable");
      assert.equal(log.problems.length, 1);
      assert.match(log.problems[0], fault.cause);

      await fault.end(service);
      await becomes(() => [api.flag("greeting"), client.health.state], ["good", "streaming"]);
    });

    it(`${fault.name} mid-run, keeps a kill and its last values, and heals`, async () => {
      const service = await flagService({ ...good, "ide.global.enable": false });
      const { api, client, log } = await embeddedClient(service.url, timing);
      await becomes(() => streams(service) + service.contexts.length, 2);
      await client.refresh();
      await fault.begin(service);
      await client.refresh();
      await client.refresh();
      assert.deepEqual(
        [api.state, api.flag("greeting"), client.health.state],
        ["disabled", "good", "remembered"],
      );
      assert.equal(log.problems.filter((line) => fault.cause.test(line)).length, 1);

      await service.set({ ...good, greeting: "better" });
      await fault.end(service);
      await becomes(() => [api.state, api.flag("greeting")], ["enabled", "better"]);
    });
  }

  it("sends wrong types, keeps its verdict and logs them once", async () => {
    const service = await flagService({ "ide.global.enable": "false" });
    const { api, client, log } = await embeddedClient(service.url);
    assert.equal(await api.ready, "enabled");
    await client.refresh();
    await service.set({ "ide.global.enable": false });
    await becomes(() => api.state, "disabled");
    await service.set({ "ide.global.enable": 1 });
    await becomes(
      () => log.problems,
      ['ide.global.enable: "false" is not a boolean.', "ide.global.enable: 1 is not a boolean."],
    );
    assert.equal(api.state, "disabled");
  });
});
