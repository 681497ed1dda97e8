import { fnv1a } from "../../core/hash";
import { WHOLE } from "../../sources/rules/bucket";
import type { Clause, Definitions, Flag, Outcome, Segment } from "../../sources/rules/format";

/** Begins the name of a made-up attribute: where an install falls in one draw, from 0 to 100. */
export const DRAW = "draw.";

type Rule = NonNullable<Flag["rules"]>[number];

/**
 * The same rules, with each percentage written as a comparison of a made-up attribute. A forecast
 * can then give exact shares from a few devices, where hashing their keys would need thousands.
 */
export function withDrawsAsAttributes({ flags, segments }: Definitions): Definitions {
  return {
    flags: new Map(Array.from(flags, ([key, flag]) => [key, flag && rewriteFlag(key, flag)])),
    segments: new Map(
      Array.from(segments, ([key, segment]) => [key, segment && rewriteSegment(key, segment)]),
    ),
  };
}

/** A context with no user in it falls at 0 in a draw of users. */
function fallsBelow(weight: number, draw: unknown[], contextKind: string | undefined): Clause {
  const limit = contextKind === "device" || weight <= 0 ? (weight * 100) / WHOLE : 100;
  const attribute = DRAW + fnv1a(JSON.stringify(draw));
  return { contextKind: "device", attribute, op: "lessThan", values: [limit] };
}

function rewriteFlag(key: string, flag: Flag): Flag {
  function split(rule: Rule): Rule[] {
    const { variation, rollout } = rule;
    if (variation !== undefined || !rollout) return [rule];
    const draw = [rollout.seed || `${key}.${flag.salt ?? ""}`, rollout.bucketBy ?? "key"];
    let reach = 0;
    return rollout.variations.map((share, at) => {
      reach += share.weight;
      const isLast = at === rollout.variations.length - 1;
      const limit = isLast ? [] : [fallsBelow(reach, draw, rollout.contextKind)];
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
    const draw = [`${key}.${segment.salt ?? ""}`, bucketBy ?? "key"];
    return { clauses: [...clauses, fallsBelow(weight, draw, rolloutContextKind)] };
  });
  return { ...segment, rules };
}
