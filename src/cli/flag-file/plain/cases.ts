import { WHOLE } from "../../../sources/rules/bucket";
import type { Clause, Flag } from "../rules";
import { deviceClause } from "./conditions";

/** A rule that names its value, where LaunchDarkly's form has a position in `variations`. */
export interface Case {
  /** It names the entry and its line, for reports. It is not published. */
  id: string;
  clauses: Clause[];
  value: unknown;
  /** Only this many of `WHOLE` installs get the value. The rest get the default. */
  share?: number;
}

/** A flag that tries these cases first, and otherwise does what `flag` does. */
export function withCasesFirst(flag: Flag, cases: Case[]): Flag {
  const variations = [...flag.variations];
  const positions = new Map(variations.map((value, at) => [JSON.stringify(value), at]));
  function positionOf(value: unknown): number {
    const text = JSON.stringify(value);
    if (!positions.has(text)) positions.set(text, variations.push(value) - 1);
    return positions.get(text) ?? 0;
  }

  const rules = cases.map(({ id, clauses, value, share }) => {
    if (share === undefined) return { id, clauses, variation: positionOf(value) };
    // Those who get the value come first, so that a higher share only adds installs.
    const split = [
      { variation: positionOf(value), weight: share },
      { variation: positionOf(null), weight: WHOLE - share },
    ];
    return { id, clauses, rollout: { contextKind: "device", variations: split } };
  });

  // A flag's targets and its off state would come before any rule, so they become rules too.
  const changed = { ...flag, on: true, variations, targets: [], contextTargets: [] };
  if (flag.on) return { ...changed, rules: [...rules, ...targetsAsRules(flag), ...flag.rules] };
  return { ...changed, rules, fallthrough: { variation: flag.offVariation ?? positionOf(null) } };
}

function targetsAsRules({ targets, contextTargets }: Flag): Flag["rules"] {
  // Among `contextTargets`, an entry for users only marks the turn of its variation in `targets`.
  const inOrder = contextTargets.flatMap((target) =>
    (target.contextKind || "user") === "user"
      ? targets.filter(({ variation }) => variation === target.variation)
      : [target],
  );
  return (contextTargets.length > 0 ? inOrder : targets).map((target) => ({
    id: "a target",
    clauses: [{ ...deviceClause("key", "in", target.values), contextKind: target.contextKind }],
    variation: target.variation,
  }));
}
