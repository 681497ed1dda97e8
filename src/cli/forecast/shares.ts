import { fnv1a } from "../../core/hash";
import { WHOLE } from "../../sources/rules/bucket";
import type { Clause, Definitions, Flag, Outcome, Segment } from "../../sources/rules/format";

/** The prefix of a made-up attribute that holds an install's percentile in one rollout. */
export const PERCENTILE = "percentile.";

type Rule = NonNullable<Flag["rules"]>[number];

/**
 * The same rules, with each percentage written as a comparison of a made-up attribute. A forecast
 * can then give exact shares from a few devices, where hashing their keys would need thousands.
 */
export function withPercentiles({ flags, segments }: Definitions): Definitions {
  return {
    flags: new Map(Array.from(flags, ([key, flag]) => [key, flag && rewriteFlag(key, flag)])),
    segments: new Map(
      Array.from(segments, ([key, segment]) => [key, segment && rewriteSegment(key, segment)]),
    ),
  };
}

/** `hashInputs` identify the rollout. In a rollout by user, a context with no user is at 0. */
function fallsBelow(
  weight: number,
  hashInputs: unknown[],
  contextKind: string | undefined,
): Clause {
  const limit = contextKind === "device" || weight <= 0 ? (weight * 100) / WHOLE : 100;
  const attribute = PERCENTILE + fnv1a(JSON.stringify(hashInputs));
  return { contextKind: "device", attribute, op: "lessThan", values: [limit] };
}

function rewriteFlag(key: string, flag: Flag): Flag {
  function split(rule: Rule): Rule[] {
    const { variation, rollout } = rule;
    if (variation !== undefined || !rollout) return [rule];
    const hashInputs = [rollout.seed || `${key}.${flag.salt ?? ""}`, rollout.bucketBy ?? "key"];
    let total = 0;
    return rollout.variations.map((share, at) => {
      total += share.weight;
      const isLast = at === rollout.variations.length - 1;
      const limit = isLast ? [] : [fallsBelow(total, hashInputs, rollout.contextKind)];
      const clauses = [...rule.clauses, ...limit];
      return { ...rule, clauses, rollout: undefined, variation: share.variation };
    });
  }
  const asRule = (outcome: Outcome): Rule[] =>
    outcome.rollout ? [{ ...outcome, clauses: [] }] : [];
  return { ...flag, rules: [...(flag.rules ?? []), ...asRule(flag.fallthrough)].flatMap(split) };
}

function rewriteSegment(key: string, segment: Segment): Segment {
  const rules = segment.rules?.map(({ clauses, weight, bucketBy, rolloutContextKind }) => {
    if (weight === undefined) return { clauses };
    const hashInputs = [`${key}.${segment.salt ?? ""}`, bucketBy ?? "key"];
    return { clauses: [...clauses, fallsBelow(weight, hashInputs, rolloutContextKind)] };
  });
  return { ...segment, rules };
}
