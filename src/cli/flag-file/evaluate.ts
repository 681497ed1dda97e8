// The command's questions to the evaluator that installs use.
import type { Context } from "../../core/context";
import { evaluateRules } from "../../sources/rules/evaluate";
import type { Clause, Definitions, Flag } from "../../sources/rules/format";

const OTHER_REASONS = ["fallthrough", "off", "prerequisite failed", "target match"] as const;

/** The position of the rule that gave a flag its value, or else what did. */
type Reason = number | (typeof OTHER_REASONS)[number];

export function valuesFor(definitions: Definitions, context: Context): Map<string, unknown> {
  const answer = evaluateRules({ ...definitions, sequence: 0 }, context);
  return new Map(Array.from(answer, ([key, { value }]) => [key, value]));
}

/** Whether a rule with these clauses, none of which names a segment, would match. */
export function matches(clauses: Clause[], context: Context): boolean {
  const flag = {
    on: true,
    variations: [false, true],
    rules: [{ clauses, variation: 1 }],
    fallthrough: { variation: 0 },
  };
  const definitions = { flags: new Map([["match", flag]]), segments: new Map<string, null>() };
  return valuesFor(definitions, context).get("match") === true;
}

/** The evaluator gives no reasons, so this evaluates a copy of the flag whose values are reasons. */
export function reasonFor(definitions: Definitions, key: string, context: Context) {
  const flag = definitions.flags.get(key);
  if (!flag) return undefined;
  const rules = flag.rules ?? [];
  const reasons: Reason[] = [...OTHER_REASONS, ...rules.keys()];
  const targeted = { variation: reasons.indexOf("target match") };
  const copy: Flag = {
    on: flag.on,
    variations: [...reasons.keys()],
    offVariation: reasons.indexOf(flag.on ? "prerequisite failed" : "off"),
    prerequisites: flag.prerequisites,
    targets: [...(flag.targets ?? []), ...(flag.contextTargets ?? [])].map((target) => ({
      ...target,
      ...targeted,
    })),
    rules: rules.map(({ clauses }, at) => ({ clauses, variation: OTHER_REASONS.length + at })),
    fallthrough: { variation: reasons.indexOf("fallthrough") },
  };
  const flags = new Map(definitions.flags).set(key, copy);
  const position = valuesFor({ ...definitions, flags }, context).get(key);
  return typeof position === "number" ? reasons[position] : undefined;
}
