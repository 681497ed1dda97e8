import assert from "node:assert/strict";
import { adopt } from "../support/adopter";
import { testClock } from "../support/clock";
import { everySource, rulesHost } from "../support/sources";

const KILL = "ide.global.enable";

describe("onEvent", () => {
  let clock;
  beforeEach(() => void (clock = testClock()));

  async function listen(source, editorOptions = { telemetry: true }) {
    const events = [];
    const onEvent = (event) => events.push(event);
    const window = adopt({ ...source.options, onEvent, waitMs: 30_000 }, editorOptions);
    await window.control.ready;
    await clock.settle();
    return { ...window, events };
  }

  for (const [name, start] of Object.entries(everySource)) {
    it(`gets each exposure, metric and change of state, a kill too, with ${name}`, async () => {
      const source = await start({ [KILL]: true, greeting: "hi" });
      const { control, events } = await listen(source);
      control.experiment("greeting");
      control.track("waved");
      await source.set({ [KILL]: false });
      await clock.until(() => control.state === "disabled");
      assert.deepEqual(events, [
        { kind: "state", state: "enabled" },
        { kind: "exposure", key: "greeting", value: "hi" },
        { kind: "metric", key: "waved" },
        { kind: "state", state: "disabled" },
      ]);
    });
  }

  it("hears of a start that is disabled", async () => {
    const { events } = await listen(await rulesHost({ [KILL]: false }));
    assert.deepEqual(events, [{ kind: "state", state: "disabled" }]);
  });

  it("gets nothing from while the user's telemetry is off", async () => {
    const host = await rulesHost({ greeting: "hi" });
    const { control, events, setTelemetry } = await listen(host, { telemetry: false });
    control.experiment("greeting");
    control.track("before");
    setTelemetry(true);
    control.track("after");
    assert.deepEqual(events, [{ kind: "metric", key: "after" }]);
  });

  it("gets nothing while the publisher has turned telemetry off", async () => {
    const host = await rulesHost({ "ide.segment.enable": false });
    const { control, events } = await listen(host);
    control.track("waved");
    host.set({ "ide.segment.enable": false, [KILL]: false });
    await clock.poll(host);
    assert.deepEqual([control.state, events], ["disabled", []]);
  });

  for (const [how, onEvent] of Object.entries({
    throws: () => assert.fail("No sink."),
    rejects: async () => assert.fail("No sink."),
  })) {
    it(`does not hold up a kill when it ${how}, and is logged`, async () => {
      const host = await rulesHost({ [KILL]: true });
      const { control, problems } = adopt({ ...host.options, onEvent }, { telemetry: true });
      await clock.settle();
      control.track("waved");
      host.set({ [KILL]: false });
      await clock.poll(host);
      assert.equal(control.state, "disabled");
      assert.match(problems().join(), /No sink/);
    });
  }
});
