import { type KeyObject, sign } from "node:crypto";
import { sameJson } from "../../core/json";
import type * as Published from "../../sources/rules/format";
import { FORMAT } from "../../sources/rules/format";
import { signedBytes } from "../../sources/rules/signature";
import {
  allFlags,
  type Clause,
  type Flag,
  isForClients,
  type Rules,
  type Segment,
  withKillSwitch,
} from "./rules";
import { selectFlags } from "./selection";

export function rulesFileText(rules: Rules, sequence: number, keys: KeyObject[]): string {
  const { flags, segments } = publishedPart(rules);
  const written = { flags: Object.fromEntries(flags), segments: Object.fromEntries(segments) };
  // Through JSON and back, so that what is signed is what an install parses.
  const content = { format: FORMAT, sequence, ...(JSON.parse(JSON.stringify(written)) as object) };
  const signatures = keys.map((key) =>
    sign("sha256", signedBytes(content), { key, dsaEncoding: "ieee-p1363" }).toString("base64"),
  );
  return `${JSON.stringify({ ...content, signatures: unlessEmpty(signatures) })}\n`;
}

/** Whether a published file has the flags and segments that publishing the flag file would give. */
export function saysTheSame(file: { rules: Rules }, published: Published.Definitions) {
  const asJson = ({ flags, segments }: Published.Definitions): unknown =>
    JSON.parse(JSON.stringify([Object.fromEntries(flags), Object.fromEntries(segments)]));
  return sameJson(asJson(publishedPart(withKillSwitch(file.rules))), asJson(published));
}

/** The file is public, so it has only what an install's evaluation reads. */
export function publishedPart(rules: Rules): Published.Definitions {
  const flags = [...allFlags(rules)];
  const segments = Object.entries(rules.segments);
  return selectFlags(
    {
      flags: new Map(flags.map(([key, flag]) => [key, flagOf(flag)])),
      segments: new Map(segments.map(([key, segment]) => [key, segmentOf(segment)])),
    },
    flags.filter(([, flag]) => isForClients(flag)).map(([key]) => key),
  );
}

/** As `publishedPart`, but each rule keeps its `id`, so that a report can name its entry. */
export function publishedPartWithIds(rules: Rules): Published.Definitions {
  const { flags, segments } = publishedPart(rules);
  const named = Array.from(flags, ([key, flag]) => {
    const written = Object.hasOwn(rules.flags, key) ? rules.flags[key]?.rules : undefined;
    const withIds = flag?.rules?.map((rule, at) => ({ ...rule, id: written?.[at]?.id }));
    return [key, flag && { ...flag, rules: withIds }] as const;
  });
  return { flags: new Map(named), segments };
}

const unlessEmpty = <T>(list: T[]) => (list.length > 0 ? list : undefined);

function flagOf(flag: Flag): Published.Flag {
  const targets = (list: Flag["targets"]) =>
    unlessEmpty(list.map((target) => ({ ...membersOf(target), variation: target.variation })));
  return {
    on: flag.on,
    // A prerequisite is met by a variation's position, so its values stay private.
    variations: isForClients(flag) ? flag.variations : flag.variations.map(() => null),
    offVariation: flag.offVariation,
    prerequisites: unlessEmpty(
      flag.prerequisites.map(({ key, variation }) => ({ key, variation })),
    ),
    targets: targets(flag.targets),
    contextTargets: targets(flag.contextTargets),
    rules: unlessEmpty(
      flag.rules.map((rule) => ({ clauses: rule.clauses.map(clauseOf), ...outcomeOf(rule) })),
    ),
    fallthrough: outcomeOf(flag.fallthrough),
    salt: flag.salt || undefined,
    clientSide: isForClients(flag) ? undefined : false,
  };
}

function outcomeOf({ variation, rollout }: Flag["fallthrough"]): Published.Outcome {
  if (variation !== undefined || !rollout) return { variation };
  const { kind, contextKind, bucketBy, seed } = rollout;
  const variations = rollout.variations.map(({ variation, weight }) => ({ variation, weight }));
  return { rollout: { kind, contextKind, bucketBy, seed, variations } };
}

function clauseOf({ contextKind, attribute, op, values, negate }: Clause): Published.Clause {
  // YAML reads a segment that is named 2027 as a number.
  const named = op === "segmentMatch" ? values.map(String) : values;
  return {
    contextKind,
    attribute: attribute || undefined,
    op,
    values: named,
    negate: negate || undefined,
  };
}

const membersOf = ({ contextKind, values }: Published.Members) => ({ contextKind, values });

function segmentOf(segment: Segment): Published.Segment {
  const rules = segment.rules.map(({ clauses, weight, bucketBy, rolloutContextKind }) => ({
    clauses: clauses.map(clauseOf),
    weight,
    bucketBy,
    rolloutContextKind,
  }));
  return {
    included: unlessEmpty(segment.included),
    excluded: unlessEmpty(segment.excluded),
    includedContexts: unlessEmpty(segment.includedContexts.map(membersOf)),
    excludedContexts: unlessEmpty(segment.excludedContexts.map(membersOf)),
    rules: unlessEmpty(rules),
    salt: segment.salt || undefined,
  };
}
