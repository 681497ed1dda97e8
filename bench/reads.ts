import assert from "node:assert/strict";
import { catalog } from "../src/catalog";
import { loadBundled } from "../test/support/bundled";
import { defer } from "../test/support/cleanup";
import { httpServer } from "../test/support/servers";
import { ratioRow, sideBySide } from "./measure";

/** A loop of its own for each side, so that none slows another's call site. Gives nanoseconds. */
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

async function sdkClient(bootstrap, options) {
  const { createClient, basicLogger } = await import("@launchdarkly/js-client-sdk");
  const { url } = await httpServer((_, response) => response.writeHead(202).end());
  const client = createClient(
    "id",
    { kind: "device", key: "key" },
    {
      ...{ baseUri: url, streamUri: url, eventsUri: url, streaming: false, fetchGoals: false },
      logger: basicLogger({ level: "none" }),
      ...options,
    },
  );
  defer(() => client.close());
  await client.start({ bootstrap });
  return client;
}

export async function reads() {
  const flags = { "ide.ccloud.enable": true, "ide.segment.enable": false };
  const { createTestControl } = await loadBundled("src/testing.ts");
  const { control, dispose } = createTestControl(catalog, { flags });
  defer(dispose);

  const [asShipped, withoutEvents] = [
    await sdkClient(flags, {}),
    await sdkClient(flags, { sendEvents: false }),
  ];
  const [flag, feature, sdk, quietSdk] = await sideBySide(
    15,
    perRead(control, "it.flag(key)", Object.keys(flags), 2e6),
    perRead(control, "it.isEnabled(key)", ["statusBar", "topicBrowser"], 2e6),
    perRead(asShipped, "it.variation(key, false)", Object.keys(flags), 2e5),
    perRead(withoutEvents, "it.variation(key, null)", Object.keys(flags), 2e5),
  );
  const tenTimesFaster = { atMost: 0.1 };
  return [
    ratioRow("One flag read", [flag, sdk], "ns", "SDK 4's `variation()`", tenTimesFaster),
    ratioRow("One feature read", [feature, sdk], "ns", "the same", tenTimesFaster),
    ratioRow(
      "One flag read",
      [flag, quietSdk],
      "ns",
      "the same, with its events off",
      tenTimesFaster,
    ),
  ];
}
