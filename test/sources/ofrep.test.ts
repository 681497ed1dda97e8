import assert from "node:assert/strict";
import { adopt, patient } from "../support/adopter";
import { scratchFolder } from "../support/cleanup";
import { testClock } from "../support/clock";
import { faults } from "../support/faults";
import { flagService } from "../support/flag-service";
import { ofrepServer } from "../support/scripted-services";
import { httpServer, reply } from "../support/servers";
import { writeStored } from "../support/storage";
import { becomes } from "../support/wait";

const greeting = (value) => ({ key: "greeting", value, reason: "STATIC", variant: "a" });

describe("An OFREP server", () => {
  it("is sent one flat context, and an ETag only with the context that it was for", async () => {
    const server = await ofrepServer([greeting("hi")]);
    const storage = scratchFolder();
    writeStored(storage, "install/bucket.json", '{"format": 1, "data": 7}');
    writeStored(storage, "identity/key.json", '{"format": 1, "data": "the-device"}');
    const clock = testClock();
    const { control } = adopt(
      {
        ...patient,
        ofrepUrl: `${server.url}/base/`,
        identity: "install",
        attributes: { plan: "paid" },
      },
      { storage },
    );
    await control.ready;
    for (const key of ["first", "second"]) {
      control.identify({ key, email: "a@example.com" });
      await clock.settle();
    }
    await clock.poll(server, 2);

    const contexts = server.requests.map(({ body }) => JSON.parse(body).context);
    const ofEditor = Object.entries(contexts[0]).filter(([name]) => /^(vscode|os)[._]/.test(name));
    const own = {
      ...Object.fromEntries(ofEditor),
      targetingKey: "the-device",
      "rollout.bucket": 7,
      rollout_bucket: 7,
      plan: "paid",
    };
    const forUser = (key) => ({ ...own, "user.key": key, user_key: key, email: "a@example.com" });
    const distinct = [...new Set(contexts.map((context) => JSON.stringify(context)))];
    assert.deepEqual(
      distinct.map((text) => JSON.parse(text)),
      [own, forUser("first"), forUser("second")],
    );
    const bodies = server.requests.map(({ body }) => body);
    assert.deepEqual(
      server.requests.map(({ headers }) => "if-none-match" in headers),
      bodies.map((body, at) => bodies.indexOf(body) < at),
    );
    for (const { method, url, headers } of server.requests) {
      assert.equal(
        `${method} ${url} ${headers["content-type"]}`,
        "POST /base/ofrep/v1/evaluate/flags application/json",
      );
    }
    assert.deepEqual([control.flag("greeting"), control.health.state], ["hi", "polling"]);
  });

  it("keeps a flag's value through an error, and gives the default for no value", async () => {
    const key = "ide.segment.enable";
    const server = await ofrepServer([{ key, value: false }]);
    const clock = testClock();
    const { control, problems } = adopt({ ...patient, ofrepUrl: server.url });
    await control.ready;
    const seen = [];
    for (const flag of [
      { key, errorCode: "PARSE_ERROR", errorDetails: "No." },
      { key, reason: "DISABLED" },
    ]) {
      server.body = { flags: [flag] };
      await clock.poll(server);
      seen.push(control.flag(key));
    }
    assert.deepEqual(
      [seen, problems()],
      [[false, true], [`warn: ${key} keeps its last value: the server answered "PARSE_ERROR".`]],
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
      const { control } = adopt({ ofrepUrl: server.url });
      await becomes(() => Boolean(server.stream), true);
      server.body.flags = [greeting("pushed")];
      server.stream.write(
        'data: {"type": "refetchEvaluation", "etag": "a b", "lastModified": 5}\n\n',
      );
      await becomes(
        () => [control.flag("greeting"), control.health.state],
        ["pushed", "streaming"],
      );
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
      else
        response
          .writeHead(200, { "content-type": "text/event-stream" })
          .write('data: {"type": "refetchEvaluation"}\n\n');
    });
    const clock = testClock();
    const { control } = adopt({ ofrepUrl: server.url });
    await becomes(() => control.health.state, "streaming");
    await clock.until(() => server.requests.filter(({ method }) => method === "POST").length >= 5);
    assert.equal(server.requests.filter(({ method }) => method === "GET").length, 1);
  });

  it("can be signalbox serve, whose saves arrive by its stream", async () => {
    const service = await flagService({ "ide.global.enable": true });
    const { control } = adopt({ ofrepUrl: service.direct });
    assert.equal(await control.ready, "enabled");
    await service.set({ "ide.global.enable": false });
    await becomes(() => control.state, "disabled");
  });

  it("leaves a kill and the last values in force, whatever goes wrong with it", async () => {
    const server = await ofrepServer([greeting("hi"), { key: "ide.global.enable", value: false }]);
    const clock = testClock();
    const { control } = adopt({ ...patient, ofrepUrl: server.url });
    await control.ready;
    for (const fault of faults) {
      await fault.begin(server);
      await fault.meet(clock, server, 1);
      assert.deepEqual(
        [control.state, control.flag("greeting"), control.health.state],
        ["disabled", "hi", "remembered"],
        fault.name,
      );
      assert.match(
        control.health.message.replace("a list of OFREP flags", "a flag map"),
        fault.cause,
      );
      await fault.end(server);
      await clock.until(() => control.health.state === "polling");
    }
  });
});
