import assert from "node:assert/strict";
import { adopt, via } from "../support/adopter";
import { testClock } from "../support/clock";
import { flagService, when } from "../support/flag-service";
import { contextIn, ofrepServer, relay } from "../support/scripted-services";
import { reply } from "../support/servers";
import { becomes } from "../support/wait";

const KILL = "ide.global.enable";
const BLOCKED = "ide.features.blocked";
const MINUTE = 60_000;

const asFlags = (values) => Object.entries(values).map(([key, value]) => ({ key, value }));

let clock;
const startClock = () => void (clock = testClock());

describe("For a signed-in user", () => {
  beforeEach(startClock);
  const isStaff = { contextKind: "user", attribute: "key", op: "in", values: ["staff"] };

  async function signedIn(flags) {
    const service = await flagService({}, flags);
    const { control } = adopt(via(service));
    control.identify({ key: "staff", attributes: { plan: "free" } });
    await clock.pass(3000);
    service.answer = (request, response) =>
      request.url.includes("/evalx/") && contextIn(request.url).user
        ? reply(response, 500, {})
        : service.forward(request, response);
    return { service, control };
  }

  it("whose polls fail, their own blocks and the device's new ones both hold", async () => {
    const { service, control } = await signedIn({ [BLOCKED]: when(isStaff, ["other"], []) });
    await service.set({ [BLOCKED]: ["risky"] });
    await clock.pass(70_000);
    assert.deepEqual(control.flag(BLOCKED).toSorted(), ["other", "risky"]);
    assert.equal(control.isEnabled("risky"), false);
  });

  it("whose attribute changes in an outage, features hold until the next answer", async () => {
    const { service, control } = await signedIn({
      "ide.feature.fresh": when(isStaff, true, false),
    });
    const story = [];
    control.whileEnabled((scope) => {
      story.push("start");
      scope.add({ dispose: () => story.push("stop") });
    }, "fresh");
    control.identify({ key: "staff", attributes: { plan: "paid" } });
    await clock.pass(70_000);
    assert.deepEqual(story, ["start"]);

    control.identify({ key: "another" });
    assert.deepEqual(story, ["start", "stop"]);
    service.heal();
  });
});

describe("An experiment", () => {
  beforeEach(startClock);

  it("reports the arm that it returned, when a poll lags behind the stream", async () => {
    const arm = (value, version) => ({ value, version, variation: version, trackEvents: true });
    const service = await relay({ greeting: arm("A", 1) });
    const { control } = adopt(via(service), { telemetry: true });
    await clock.until(() => control.health.state === "streaming");
    service.push("patch", { key: "greeting", ...arm("B", 2) });
    await becomes(() => control.flag("greeting"), "B");
    await clock.poll(service);
    assert.equal(control.experiment("greeting"), "B");
    const posts = () => service.requests.filter(({ method }) => method === "POST");
    await clock.until(() => posts().length > 0);
    const { value, variation } = JSON.parse(posts()[0].body).find(({ kind }) => kind === "feature");
    assert.deepEqual([value, variation], ["B", 2]);
  });
});

describe("A stream that is refused", () => {
  beforeEach(startClock);

  for (const status of [401, 403, 404]) {
    it(`with ${status} is tried no more often than a poll`, async () => {
      const service = await flagService({ [KILL]: true });
      const isStream = ({ url }) => url.includes("/eval/");
      service.answer = (request, response) =>
        isStream(request) ? reply(response, status, {}) : service.forward(request, response);
      const { control } = adopt(via(service));
      await clock.pass(20 * MINUTE);
      const tries = service.requests.filter(isStream).length;
      assert.ok(tries <= 21, `It was tried ${tries} times.`);
      assert.equal(control.health.state, "polling");
    });
  }
});

describe("An OFREP server", () => {
  beforeEach(startClock);

  async function follow(values, options = {}) {
    const server = await ofrepServer(asFlags(values));
    server.body.eventStreams = [{ type: "sse", url: `${server.url}/events` }];
    const window = adopt({ ofrepUrl: server.url, pollSeconds: 3600, ...options });
    await clock.until(() => server.stream, MINUTE);
    return { ...window, server };
  }

  it("is polled at once when its stream is back, for what the stream missed", async () => {
    const { server, control } = await follow({ [KILL]: true });
    server.body.flags = asFlags({ [KILL]: false });
    server.cut();
    await clock.until(() => control.state === "disabled", MINUTE);
  });

  it("is not polled for an event of a type that is not known", async () => {
    const { server } = await follow({ [KILL]: true });
    const polls = server.polls();
    server.stream.write('data: {"type": "heartbeat"}\n\n');
    await clock.pass(MINUTE);
    assert.equal(server.polls(), polls);
    server.stream.write('data: {"type": "refetchEvaluation"}\n\n');
    await becomes(server.polls, polls + 1);
  });

  it("that restarts with no flags is in an outage, at the next start too", async () => {
    const values = { [BLOCKED]: ["risky"], "ide.segment.enable": false };
    const { server, control, close, storage } = await follow(values, { pollSeconds: 60 });
    const read = (each) => [
      each.isEnabled("risky"),
      each.flag("ide.segment.enable"),
      each.health.state,
    ];
    server.body = { flags: [] };
    await clock.poll(server, 3);
    assert.deepEqual(read(control), [false, false, "remembered"]);
    await close();

    const next = adopt({ ofrepUrl: server.url }, { storage });
    await clock.poll(server, 2);
    assert.deepEqual(read(next.control), [false, false, "remembered"]);
  });

  it("may wrap a list in an object, as items", async () => {
    const { control, told, problems } = await follow({
      [BLOCKED]: { items: ["risky"] },
      "ide.global.notices": { items: [{ message: "Hi" }] },
    });
    await becomes(told, ["warning: Hi"]);
    assert.deepEqual([control.isEnabled("risky"), problems()], [false, []]);
  });

  it("may give more blocks and notices in flags of their own", async () => {
    const { control, told } = await follow({
      [BLOCKED]: ["other"],
      [`${BLOCKED}.windows`]: { items: ["risky"] },
      "ide.global.notices.outage": { items: [{ message: "Hi" }] },
    });
    await becomes(told, ["warning: Hi"]);
    assert.deepEqual(control.flag(BLOCKED), ["other", "risky"]);
  });

  it("whose ETag never changes delivers a kill within twelve polls", async () => {
    const server = await ofrepServer(asFlags({ [KILL]: true }));
    server.answer = ({ headers }, response) =>
      reply(response, headers["if-none-match"] ? 304 : 200, server.body, { etag: '"same"' });
    const { control } = adopt({ ofrepUrl: server.url });
    await clock.until(() => control.health.state === "polling");
    server.body.flags = asFlags({ [KILL]: false });
    await clock.poll(server, 12);
    assert.equal(control.state, "disabled");
  });

  it("whose stream is refused has it tried no more often than a poll", async () => {
    const server = await ofrepServer(asFlags({ [KILL]: true }));
    let tokens = 0;
    server.answer = ({ method }, response) => {
      const eventStreams = [{ type: "sse", url: `${server.url}/events?token=${tokens++}` }];
      reply(response, method === "GET" ? 401 : 200, { ...server.body, eventStreams });
    };
    adopt({ ofrepUrl: server.url });
    await clock.pass(20 * MINUTE);
    const tries = server.requests.length - server.polls();
    assert.ok(tries > 0 && tries <= 21, `It was tried ${tries} times.`);
  });

  it("that allows no dot in a key may write the built-in ones with underscores", async () => {
    const { control } = await follow({ ide_global_enable: true, ide_feature_fresh: true });
    assert.equal(control.isEnabled("fresh"), true);
    assert.equal((await follow({ ide_global_enable: false })).control.state, "disabled");
  });

  for (const refusal of [{ errorCode: "INVALID_CONTEXT" }, { code: 3, message: "invalid value" }]) {
    it(`that takes only text, and says ${JSON.stringify(refusal)}, is asked with text from then on`, async () => {
      const server = await ofrepServer(asFlags({ [KILL]: false }));
      const { answer } = server;
      const isText = ({ body }) =>
        Object.values(JSON.parse(body).context).every((value) => typeof value === "string");
      server.answer = (request, response) =>
        isText(request) ? answer(request, response) : reply(response, 400, refusal);
      const attributes = { seats: 3, trial: false, languages: ["go", "rust"] };
      const { control } = adopt({ ofrepUrl: server.url, attributes });
      await clock.pass(3 * MINUTE);
      assert.deepEqual([control.state, control.health.state], ["disabled", "polling"]);
      assert.equal(server.requests.filter((request) => !isText(request)).length, 1);
      assert.equal(JSON.parse(server.requests.at(-1).body).context.seats, "3");
    });
  }
});
