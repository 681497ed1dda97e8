import assert from "node:assert/strict";
import { adopt, via } from "../support/adopter";
import { testClock } from "../support/clock";
import { faults } from "../support/faults";
import { flagService } from "../support/flag-service";
import { redirectToGzip, reply } from "../support/servers";
import { becomes } from "../support/wait";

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
    const { control } = adopt(via({ url: `${service.url}/ldapi` }));
    await becomes(
      () => [control.flag("greeting"), streams(service) > 0, service.polls()],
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
    const { control } = adopt(via(service));
    for (const [on, state] of [
      [false, "disabled"],
      [true, "enabled"],
    ]) {
      await service.set({ "ide.global.enable": on });
      await becomes(() => control.state, state);
    }
  });

  it("is disabled by a poll where streaming is blocked", async () => {
    const service = await flagService(good);
    service.answer = (request, response) =>
      isStream(request) ? reply(response, 403, {}) : service.forward(request, response);
    const { control, problems } = adopt(via(service, { pollSeconds: 0.05 }));
    await becomes(() => control.flag("greeting"), "good");
    await service.set({ "ide.global.enable": false });
    await becomes(() => control.state, "disabled");
    assert.deepEqual(problems(), []);
  });

  it("follows patch, delete and ping, and a character split across chunks", async () => {
    const service = await flagService(good);
    const write = scriptStream(service);
    const { control } = adopt(via(service));
    await becomes(() => control.flag("greeting"), "good");

    const patch = Buffer.from(
      'event: patch\ndata: {"key": "greeting", "value": "é", "version": 5e15}\n\n',
    );
    const middle = patch.indexOf("é") + 1;
    await write(patch.subarray(0, middle));
    await new Promise(setImmediate);
    await write(patch.subarray(middle));
    await becomes(() => control.flag("greeting"), "é");
    await write('event: delete\ndata: {"key": "greeting", "version": 6e15}\n\n');
    await becomes(() => control.flag("greeting"), "hello");
    await service.set({ "ide.feature.fresh": true });
    await write("event: ping\ndata:\n\n");
    await becomes(() => control.isEnabled("fresh"), true);
  });

  it("drops a stream that sends a put of nonsense, and keeps its values", async () => {
    const service = await flagService(good);
    const write = scriptStream(service);
    const { control } = adopt(via(service));
    await becomes(() => control.flag("greeting"), "good");
    await write('event: put\ndata: {"error": "proxy"}\n\n');
    await becomes(() => streams(service), 2);
    assert.equal(control.flag("greeting"), "good");
  });

  it("does not let a slow poll undo what the stream has said since", async () => {
    const service = await flagService(good);
    const clock = testClock();
    const { control } = adopt(via(service));
    await clock.until(() => control.health.state === "streaming");
    const held = new Promise((resolve) => (service.answer = (_, response) => resolve(response)));
    await clock.jump(66_000);
    const response = await held;
    service.heal();
    await service.set({ "ide.global.enable": false });
    await becomes(() => control.state, "disabled");
    reply(response, 200, { "ide.global.enable": { value: true } });
    await clock.settle();
    assert.equal(control.state, "disabled");
  });

  it("reconnects a stream that has gone silent", async () => {
    const service = await flagService(good);
    scriptStream(service);
    const clock = testClock();
    adopt(via(service, { pollSeconds: 3600 }));
    await clock.until(() => streams(service) === 3);
    assert.equal(service.polls(), 1);
  });

  it("follows a redirect to a gzip reply", async () => {
    const service = await flagService();
    service.answer = redirectToGzip(307, '{"greeting": {"value": "é"}}');
    const { control } = adopt(via(service));
    await becomes(() => control.flag("greeting"), "é");
  });

  it("closes every connection when it is disposed in the middle of start-up", async () => {
    const service = await flagService();
    service.answer = () => {};
    const { control } = adopt(via(service));
    await becomes(() => service.requests.length, 2);
    await control.dispose();
    await becomes(() => service.sockets.size, 0);
    assert.equal(service.requests.length, 2);
  });

  it("sends an event from the moment of the first answer, before the SDK is loaded", async () => {
    const service = await flagService(good);
    const { control } = adopt(via(service), { telemetry: true });
    assert.notEqual(control.flag("greeting"), "good");
    await new Promise((resolve) =>
      control.onDidChange(
        () => control.flag("greeting") === "good" && resolve(control.track("early")),
      ),
    );
    await becomes(() => streams(service), 1);
    await control.dispose();
    await becomes(() => service.events.map(({ kind, key }) => `${kind} ${key}`), ["custom early"]);
  });

  it("reports in an exposure the value that its caller got", async () => {
    const service = await flagService(good);
    const { control } = adopt(via(service), { telemetry: true });
    await becomes(() => control.health.state, "streaming");
    await service.set({ ...good, greeting: "arm B" });
    await becomes(() => control.flag("greeting"), "arm B");
    assert.equal(control.experiment("greeting"), "arm B");
    await control.dispose();
    const counters = () =>
      service.events.find(({ kind }) => kind === "summary")?.features.greeting.counters;
    await becomes(() => counters()?.map(({ value, count }) => [value, count]), [["arm B", 1]]);
  });

  it("drops the events that were waiting when consent was withdrawn", async () => {
    const service = await flagService(good);
    const { control } = adopt(via(service), { telemetry: true });
    await becomes(() => control.flag("greeting"), "good");
    control.track("before");
    for (const allowed of [false, true]) {
      await service.set({ ...good, "ide.segment.enable": allowed });
      await becomes(() => control.flag("ide.segment.enable"), allowed);
      control.track(allowed ? "after" : "during");
    }
    await control.dispose();
    await becomes(() => service.events.map(({ kind, key }) => `${kind} ${key}`), ["custom after"]);
  });
});

describe("The embedded client, when the service", () => {
  for (const fault of faults) {
    it(`${fault.name} at start-up, runs on its defaults and heals`, async () => {
      const service = await flagService(good);
      await fault.begin(service);
      const clock = testClock();
      const { control, problems } = adopt(via(service));
      await fault.meet(clock, service, 3);
      assert.deepEqual([await control.ready, control.flag("greeting")], ["enabled", "hello"]);
      assert.equal(control.health.state, "unreachable");
      assert.equal(problems().length, 1);
      assert.match(problems()[0], fault.cause);

      await fault.end(service);
      await clock.until(() => control.health.state === "streaming");
      assert.equal(control.flag("greeting"), "good");
    });

    it(`${fault.name} mid-run, keeps a kill and its last values, and heals`, async () => {
      const service = await flagService({ ...good, "ide.global.enable": false });
      const clock = testClock();
      const { control, problems } = adopt(via(service));
      await clock.until(() => control.health.state === "streaming");
      await fault.begin(service);
      await fault.meet(clock, service, 2);
      assert.deepEqual(
        [control.state, control.flag("greeting"), control.health.state],
        ["disabled", "good", "remembered"],
      );
      assert.equal(problems().filter((line) => fault.cause.test(line)).length, 1);

      await service.set({ ...good, greeting: "better" });
      await fault.end(service);
      await clock.until(() => control.state === "enabled");
      assert.equal(control.flag("greeting"), "better");
    });
  }

  it("sends wrong types, keeps its verdict and logs them once", async () => {
    const service = await flagService({ "ide.global.enable": "false" });
    const clock = testClock();
    const { control, problems } = adopt(via(service));
    assert.equal(await control.ready, "enabled");
    await clock.poll(service);
    await service.set({ "ide.global.enable": false });
    await becomes(() => control.state, "disabled");
    await service.set({ "ide.global.enable": 1 });
    await becomes(
      () => problems(),
      [
        'warn: ide.global.enable: "false" is not a boolean.',
        "warn: ide.global.enable: 1 is not a boolean.",
      ],
    );
    assert.equal(control.state, "disabled");
  });
});
