import assert from "node:assert/strict";
import { FlagExchange } from "../../src/app/sidecar/flag-exchange";

function report(blocked, last_success) {
  const device = [{ key: "ide.features.blocked", value: blocked, source: "ide" }];
  return {
    data: device,
    device: {},
    projects: {
      ide: { state: last_success ? "live" : "unreachable", last_success },
      ccloud: { state: "not_configured" },
    },
    layers: { ide: { device }, ccloud: { device: [] } },
  };
}

describe("The sidecar's reports", () => {
  it("keep what a process heard until the next one has been answered", () => {
    const layers = [];
    const exchange = new FlagExchange({ setLayer: (layer) => layers.push(layer) }, {});
    exchange.takeReport(report(["risky"], new Date(1000).toISOString()));
    exchange.takeReport(report([], undefined));
    exchange.takeReport(report([], new Date(2000).toISOString()));
    assert.deepEqual(
      layers.map(({ shared, answeredAt }) => [
        shared.device.get("ide.features.blocked").value,
        answeredAt,
      ]),
      [
        [["risky"], 1000],
        [["risky"], 1000],
        [[], 2000],
      ],
    );
  });
});
