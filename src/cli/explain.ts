import * as v from "valibot";
import { type Device, deviceContext } from "../core/context";
import {
  BLOCKED_FEATURES,
  type Channel,
  KILL_SWITCH,
  NOTICES,
  remoteKeyOf,
} from "../core/definitions";
import { type Resolution, resolveFeature } from "../core/features";
import { vetFlags } from "../core/flags";
import { type Notice, noticesIn, noticeText } from "../core/notices";
import type { ServedFlag } from "../sources/launchdarkly/protocol";
import { type Outcome, outcomeOf } from "./outcome";
import type { Scrutiny } from "./project/scrutiny";
import type { Evaluate } from "./serve/evaluator";
import { formatTable } from "./table";

interface Explanation {
  version: string;
  outcome: Outcome;
  /** Why the kill switch and the notices have their values. */
  rules: { enable: string; notices: string };
  notices: Notice[];
  /** For a user who has made no choice. */
  features: Record<string, Resolution>;
  /** Values that the extension would ignore. */
  problems: string[];
}

/** What one version would get, by the functions that the extension itself decides with. */
export async function explain(
  version: string,
  device: Device & { channel: Channel },
  evaluate: Evaluate,
  { catalog, isOwn }: Pick<Scrutiny, "catalog" | "isOwn">,
): Promise<Explanation> {
  const context = deviceContext({
    ...device,
    extensionVersion: version,
    attributes: { ...(!isOwn && { "sidecar.version": version }), ...device.attributes },
  });
  const evaluations = new Map(Object.entries((await evaluate(context)) ?? {}));
  const served = Array.from(evaluations, ([key, { value }]) => [key, value] as const);
  const { values, problems } = vetFlags(catalog, new Map(served));
  const outcome = outcomeOf(values.get(KILL_SWITCH), values.get(NOTICES));
  const circumstances = {
    extensionEnabled: outcome !== "disabled",
    channel: device.channel,
    flags: new Map(Array.from(values, ([key, value]) => [key, { value, source: "remote" }])),
    choices: { user: {}, accounts: {} },
  };
  // The flags may be any extension's, so Signalbox's own features are shown only if they are named.
  const blocked = [values.get(BLOCKED_FEATURES)].flat();
  const features = Object.entries(catalog.features)
    .filter(
      ([key, feature]) => isOwn || blocked.includes(key) || values.has(remoteKeyOf(key, feature)),
    )
    .map(([key, feature]) => [key, resolveFeature(key, feature, circumstances)] as const);
  return {
    version,
    outcome,
    rules: {
      enable: ruleOf(evaluations.get(KILL_SWITCH)),
      notices: ruleOf(evaluations.get(NOTICES)),
    },
    notices: noticesIn(values.get(NOTICES)),
    features: Object.fromEntries(features),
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

/** Empty if there is nothing to list. */
export function formatFeatures(explanations: Explanation[]): string {
  const rows = explanations.flatMap(({ version, features }) =>
    Object.entries(features).map(([key, { enabled, source }]) => [
      version,
      key,
      enabled ? "on" : "off",
      source,
    ]),
  );
  return rows.length > 0 ? formatTable(["VERSION", "FEATURE", "IS", "DECIDED BY"], rows) : "";
}
