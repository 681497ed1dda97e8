import assert from "node:assert/strict";
import { defineCatalog } from "signalbox";
import { createTestControl } from "signalbox/testing";
import { defer } from "../test/support/cleanup";
import { httpServer } from "../test/support/servers";
import { ratioRow, ROUNDS, sideBySide } from "./measure";

/** Gives nanoseconds. Each side gets a loop of its own, so that none slows another's call site. */
function perRead(subject, expression, keys, times) {
  const loop = new Function(
    "it",
    "keys",
    `let on = 0;
    for (let n = 0; n < ${times}; n++) { const key = keys[n & 1]; if (${expression}) on++; }
    return on;`,
  );
  return () => {
    const start = performance.now();
    assert.equal(loop(subject, keys), times / 2);
    return ((performance.now() - start) * 1e6) / times;
  };
}

async function sdkClient(bootstrap) {
  const { createClient, basicLogger } = await import("@launchdarkly/js-client-sdk");
  const { url } = await httpServer((_, response) => response.writeHead(202).end());
  const device = { kind: "device", key: "key" };
  const client = createClient("id", device, {
    baseUri: url,
    streamUri: url,
    eventsUri: url,
    streaming: false,
    fetchGoals: false,
    logger: basicLogger({ level: "none" }),
  });
  defer(() => client.close());
  await client.start({ bootstrap });
  return client;
}

export async function reads() {
  const about = { description: "For the benchmark.", maintainer: "bench" };
  const catalog = defineCatalog({
    flags: {
      on: { ...about, default: false },
      off: { ...about, default: true },
    },
    features: {
      released: { ...about, stage: "release", live: true },
      unfinished: { ...about, stage: "off", live: true },
    },
  });
  const flags = { on: true, off: false };
  const { control, dispose } = createTestControl(catalog, { flags });
  defer(dispose);

  const [flag, feature, sdk] = await sideBySide(
    ROUNDS,
    perRead(control, "it.flag(key)", ["on", "off"], 2e6),
    perRead(control, "it.isEnabled(key)", ["released", "unfinished"], 2e6),
    perRead(await sdkClient(flags), "it.variation(key, false)", ["on", "off"], 2e5),
  );
  return [
    ratioRow("A flag read", [flag, sdk], "ns", "browser SDK", { atMost: 0.1 }),
    ratioRow("A feature read", [feature, sdk], "ns", "browser SDK", { atMost: 0.1 }),
  ];
}
