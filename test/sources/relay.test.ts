import assert from "node:assert/strict";
import { adopt, patient, via } from "../support/adopter";
import { testClock } from "../support/clock";
import { relay } from "../support/scripted-services";
import { httpServer, reply } from "../support/servers";
import { storedFiles } from "../support/storage";
import { becomes } from "../support/wait";

const enable = (value, version) => ({ "ide.global.enable": { value, version } });

async function streaming(options) {
  const service = await relay();
  const clock = testClock();
  const window = adopt(via(service, options), { telemetry: true });
  await becomes(() => [window.control.health.state, service.polls()], ["streaming", 2]);
  await clock.settle();
  return { ...window, service, clock };
}

describe("Behind a relay, the embedded client", () => {
  it("kills at the retry when the poll after a ping fails, and not at the next period", async () => {
    const { control, service } = await streaming({ pollSeconds: 3600 });
    service.flags = enable(false, 8);
    service.next.push([503, {}]);
    service.push("ping");
    await becomes(() => [control.state, control.health.state], ["disabled", "streaming"]);
  });

  it("stays disabled, on disk too, when a poll lags behind the stream", async () => {
    const { control, clock, service, storage, close } = await streaming();
    service.push("patch", { key: "ide.global.enable", value: false, version: 8 });
    await becomes(() => control.state, "disabled");
    await clock.poll(service);
    await close();
    assert.deepEqual([control.state, storedFiles(storage, "disabled").length], ["disabled", 1]);
  });

  it("makes no poll for pings while it has been asked to rest", async () => {
    const { control, clock, service } = await streaming();
    service.next.push([429, {}, { "retry-after": "3000" }]);
    await clock.poll(service);
    const polls = service.polls();
    for (let ping = 0; ping < 10; ping++) service.push("ping");
    service.push("put", enable(false, 8));
    await becomes(() => control.state, "disabled");
    await clock.pass(120_000);
    assert.equal(service.polls(), polls);
  });

  it("says that it only polls while a proxy buffers the stream", async () => {
    const service = Object.assign(await relay(), { isBuffered: true });
    const { control } = adopt(via(service, patient));
    await becomes(() => [control.state, service.streams.length], ["enabled", 1]);
    assert.equal(control.health.state, "polling");
    assert.match(control.health.message, /proxy may be buffering/);
  });

  it("finds that a stream has died without closing when a poll brings news, and opens another", async () => {
    const { control, service, clock } = await streaming({ pollSeconds: 5 });
    Object.assign(service, { isBuffered: true, flags: enable(false, 8) });
    await clock.poll(service);
    await becomes(
      () => [control.state, control.health.state, service.streams.length],
      ["disabled", "polling", 2],
    );
    service.push("ping");
    await becomes(() => control.health.state, "streaming");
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
      const { control, problems } = adopt(via(service));
      await becomes(() => control.health.message, cause);
      assert.match(problems().join(), cause);
    });
  }

  it("says once that events are discarded, and how to stop that", async () => {
    const { control, problems, service, clock } = await streaming();
    control.track("clicked");
    await clock.until(() => service.requests.filter(({ method }) => method === "POST").length >= 2);
    assert.deepEqual(problems(), [`warn: ${control.health.message}`]);
    assert.match(control.health.message, /Events are being discarded.*sendEvents/);
  });
});
