import assert from "node:assert/strict";
import sinon from "sinon";
import { statusFault } from "../../src/platform/fault";
import { parseSpec } from "../../src/protocol/connection-spec";
import { partsOf } from "../../src/sidecar/connections/checks/parts";
import { PartWatch } from "../../src/sidecar/connections/part-watch";
import { defer } from "../support/cleanup";
import { cloudSpec } from "../support/stand-ins";

const MINUTE = 60_000;
const login = { username: "KEY", password: "secret" };
const direct = (bootstrap_servers) => ({
  name: "Test",
  type: "DIRECT",
  kafka_cluster: { bootstrap_servers, credentials: login },
});

describe("Credentials that are refused", () => {
  /** The minute of each check in the first 25. The real check is replaced, so nothing is sent. */
  async function minutesOfChecks(spec, isAccepted = () => false) {
    const clock = sinon.useFakeTimers();
    const [part] = Object.values(partsOf(parseSpec(spec).value, { checkMs: 1, ccloudCheckMs: 1 }));
    const minutes = [];
    async function check() {
      minutes.push(Math.round(clock.now / 1000) / 60);
      if (!isAccepted(minutes.length)) throw statusFault(401);
      return {};
    }
    const watch = new PartWatch({ ...part, check }, undefined, () => {});
    defer(() => watch.dispose());
    await clock.tickAsync(25 * MINUTE);
    return minutes;
  }

  for (const [name, spec] of [
    ["a Cloud API key", cloudSpec("first")],
    ["the login of a cluster in Confluent Cloud", direct("pkc-1.confluent.cloud:9092")],
  ]) {
    it(`are tried again in their first five minutes, as ${name}`, async () => {
      assert.deepEqual(await minutesOfChecks(spec), [0, 0.5, 1.5, 3, 4.5, 19.5]);
    });
  }

  it("wait 15 minutes, as a key that has worked before", async () => {
    const minutes = await minutesOfChecks(cloudSpec("first"), (count) => count === 1);
    assert.deepEqual(minutes, [0, 0, 15]);
  });

  it("wait 15 minutes, as any other password", async () => {
    assert.deepEqual(await minutesOfChecks(direct("broker.example.com:9092")), [0, 15]);
  });
});
