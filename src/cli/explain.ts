import * as v from "valibot";
import { type Device, deviceContext } from "../core/context";
import { type Catalog, KILL_SWITCH, NOTICES } from "../core/definitions";
import { vetFlags } from "../core/flags";
import { type Notice, noticesIn, noticeText } from "../core/notices";
import type { ServedFlag } from "../sources/launchdarkly/protocol";
import type { Evaluate } from "./serve/evaluator";
import { formatTable } from "./table";

interface Explanation {
  version: string;
  outcome: "enabled" | "deprecated" | "disabled";
  /** Why the kill switch and the notices have their values. */
  rules: { enable: string; notices: string };
  notices: Notice[];
  /** Values that the extension would ignore. */
  problems: string[];
}

/** What one version would get, by the functions that the extension itself decides with. */
export async function explain(
  version: string,
  device: Device,
  evaluate: Evaluate,
  catalog: Catalog,
): Promise<Explanation> {
  const context = deviceContext({
    ...device,
    extensionVersion: version,
    attributes: { "sidecar.version": version },
  });
  const evaluations = new Map(Object.entries((await evaluate(context)) ?? {}));
  const { values, problems } = vetFlags(
    catalog,
    new Map(Array.from(evaluations, ([key, { value }]) => [key, value])),
  );
  const notices = noticesIn(values.get(NOTICES));
  const isDeprecated = notices.some(({ type }) => type === "deprecation");
  const isDisabled = values.get(KILL_SWITCH) === false;
  return {
    version,
    outcome: isDisabled ? "disabled" : isDeprecated ? "deprecated" : "enabled",
    rules: {
      enable: ruleOf(evaluations.get(KILL_SWITCH)),
      notices: ruleOf(evaluations.get(NOTICES)),
    },
    notices,
    problems,
  };
}

const reasonSchema = v.object({
  kind: v.string(),
  ruleIndex: v.optional(v.number()),
  ruleId: v.optional(v.string()),
});

function ruleOf(evaluation: ServedFlag | undefined): string {
  if (!evaluation) return "the default";
  if (!v.is(reasonSchema, evaluation.reason)) return "no reason given";
  const { kind, ruleIndex, ruleId } = evaluation.reason;
  if (ruleIndex === undefined) return kind.toLowerCase().replaceAll("_", " ");
  return `rule ${ruleIndex + 1}${ruleId ? ` (${ruleId})` : ""}`;
}

export function formatExplanations(explanations: Explanation[]): string {
  return formatTable(
    ["VERSION", "GETS", "BECAUSE OF", "NOTICES"],
    explanations.map(({ version, outcome, rules, notices, problems }) => [
      version,
      outcome,
      outcome === "deprecated" ? rules.notices : rules.enable,
      [...notices.map(noticeText), ...problems.map((problem) => `Ignored: ${problem}`)],
    ]),
  );
}
