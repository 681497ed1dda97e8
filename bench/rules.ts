import assert from "node:assert/strict";
import { basicLogger, init } from "@launchdarkly/node-server-sdk";
import { TestData } from "@launchdarkly/node-server-sdk/integrations";
import * as v from "valibot";
import { rulesFileText } from "../src/cli/flag-file/rules-file";
import { rulesSchema } from "../src/cli/flag-file/rules";
import { deviceContext } from "../src/core/context";
import { loadBundled } from "../test/support/bundled";
import { defer } from "../test/support/cleanup";
import { ratioRow, sideBySide, timed } from "./measure";

const context = deviceContext({
  key: "3f0c1b7e-5d0a-4c57-9a41-6a1c2f9e8b10",
  bucket: 42,
  os: { type: "Linux" },
  extensionVersion: "2.3.1",
  app: "Visual Studio Code",
  attributes: { now: Date.UTC(2027, 0) },
});

const on = (attribute, op, ...values) => ({ contextKind: "device", attribute, op, values });

/** None matches, so that every rule is read. */
const clauses = [
  (n) => on("vscode.extension.version", "semVerLessThan", `1.${n}.0`),
  (n) => on("os.type", "in", "Windows", `Other ${n}`),
  (n) => on("rollout.bucket", "lessThan", n % 40),
  (n) => on("now", "after", `${2030 + (n % 50)}-01-01T00:00:00Z`),
  (n) => on("vscode.app", "matches", `^VSCodium ${n}`),
  () => ({ op: "segmentMatch", values: ["staff"] }),
];

/** Fifty flags, of which every fifth ends in a percentage. */
function flagFile(rulesEach) {
  const variations = [0, 1].map((variation) => ({ variation, weight: 50_000 }));
  const flag = (n) => ({
    variations: [false, true],
    rules: Array.from({ length: rulesEach }, (_, at) => ({
      variation: 1,
      clauses: [clauses[(n + at) % clauses.length](n + at)],
    })),
    fallthrough: n % 5 ? { variation: 0 } : { rollout: { contextKind: "device", variations } },
  });
  return v.parse(rulesSchema, {
    flags: Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`flag-${n}`, flag(n)])),
    segments: { staff: { rules: [{ clauses: [on("vscode.remote", "in", "staff")] }] } },
  });
}

async function sdkClient({ flags, segments }) {
  const data = new TestData();
  for (const [key, flag] of Object.entries(flags))
    await data.usePreconfiguredFlag({ ...flag, key, version: 1 });
  for (const [key, segment] of Object.entries(segments))
    await data.usePreconfiguredSegment({ ...segment, key, version: 1 });
  const logger = basicLogger({ level: "none" });
  const client = init("bench", { updateProcessor: data.getFactory(), sendEvents: false, logger });
  defer(() => client.close());
  return client.waitForInitialization({ timeout: 10 });
}

/** Gives microseconds. */
const perCall = (task, times) => async () =>
  (await timed(async () => {
    for (let n = 0; n < times; n++) await task();
  })) *
  (1000 / times);

export async function rules() {
  const { evaluateRules } = await loadBundled("src/sources/rules/evaluate.ts");
  const { readRulesFile } = await loadBundled("src/sources/rules/file.ts");
  const [small, large] = await Promise.all(
    [3, 30].map((rulesEach) => readRulesFile(rulesFileText(flagFile(rulesEach), 1, []), [])),
  );
  const client = await sdkClient(flagFile(3));
  assert.deepEqual(
    Object.fromEntries(
      Array.from(evaluateRules(small, context), ([key, { value }]) => [key, value]),
    ),
    (await client.allFlagsState(context)).allValues(),
  );

  const [ours, sdk, tenfold] = await sideBySide(
    15,
    perCall(() => evaluateRules(small, context), 300),
    perCall(() => client.allFlagsState(context), 300),
    perCall(() => evaluateRules(large, context), 30),
  );
  return [
    ratioRow("Evaluating 50 flags", [ours, sdk], "µs", "the server SDK's `allFlagsState()`", {
      atMost: 1,
    }),
    ratioRow("The same, with 1,500 rules", [tenfold, ours], "µs", "150 rules", { atMost: 12 }),
  ];
}
