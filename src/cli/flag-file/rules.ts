import * as v from "valibot";
import { KILL_SWITCH } from "../../core/definitions";
import { isRecord } from "../../core/json";
import { jsonObject } from "../../protocol/problems";

export const operators = [
  "in",
  "startsWith",
  "endsWith",
  "contains",
  "matches",
  "before",
  "after",
  "segmentMatch",
  "lessThan",
  "lessThanOrEqual",
  "greaterThan",
  "greaterThanOrEqual",
  "semVerEqual",
  "semVerLessThan",
  "semVerGreaterThan",
];

const text = v.string("must be text");
const number = v.number("must be a number");
const yesOrNo = v.boolean("must be true or false");
const index = v.pipe(
  v.number("must be a position in variations, from 0"),
  v.integer("must be a whole number"),
  v.minValue(0, "must be 0 or more"),
);

/** Go writes an empty list, and an absent value, as `null`. */
const list = <T extends v.GenericSchema>(item: T) => v.nullish(v.array(item, "must be a list"), []);
const optional = <T extends v.GenericSchema>(schema: T) =>
  v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => value ?? undefined),
    ),
  );
/** Unlike `list`, it must be written: a misspelt `clauses` would match everyone. */
const requiredList = <T extends v.GenericSchema>(item: T) =>
  v.nullable(v.array(item, "must be a list"), []);

const fields = <T extends v.ObjectEntries>(entries: T) =>
  jsonObject(v.looseObject(entries, (issue) => (issue.path ? "is missing" : "must be an object")));

const byKey = <T extends v.GenericSchema>(entry: T) =>
  v.nullish(jsonObject(v.record(v.string(), entry)), {});

/** Fields of LaunchDarkly's exports that only its own engine reads. */
const ignored = (...names: string[]): object =>
  Object.fromEntries(names.map((name) => [name, v.optional(v.unknown())]));

const clause = {
  contextKind: optional(text),
  attribute: v.nullish(text, ""),
  op: v.picklist(operators, `must be one of ${operators.join(", ")}`),
  values: requiredList(v.unknown()),
  negate: v.nullish(yesOrNo, false),
};

/** LaunchDarkly's engines read only whole times, so a bare date becomes midnight in UTC. */
function withWholeTimes<T extends { op: string; values: unknown[] }>(written: T): T {
  if (written.op !== "before" && written.op !== "after") return written;
  const isDate = (value: unknown) => typeof value === "string" && /^\d{4}-\d\d-\d\d$/.test(value);
  const whole = (value: unknown) => (isDate(value) ? `${String(value)}T00:00:00Z` : value);
  return { ...written, values: written.values.map(whole) };
}
const clauses = requiredList(
  v.pipe(
    fields(clause),
    v.transform((written) => withWholeTimes(written)),
  ),
);

const rollout = {
  kind: optional(text),
  contextKind: optional(text),
  bucketBy: optional(text),
  seed: optional(number),
  variations: requiredList(fields({ variation: index, weight: number, ...ignored("untracked") })),
};
const outcome = { variation: optional(index), rollout: optional(fields(rollout)) };
const rule = {
  id: optional(text),
  clauses,
  ...outcome,
  ...ignored("trackEvents", "description", "ref"),
};

const members = { contextKind: optional(text), values: requiredList(text) };
const target = { ...members, variation: index };

const flag = {
  on: v.optional(yesOrNo, true),
  variations: v.pipe(v.array(v.unknown(), "must be a list"), v.minLength(1, "must not be empty")),
  offVariation: optional(index),
  fallthrough: v.optional(fields(outcome), { variation: 0 }),
  rules: list(fields(rule)),
  targets: list(fields(target)),
  // An entry for users has no values here, since it only refers to one in `targets`.
  contextTargets: list(fields({ ...target, values: list(text) })),
  prerequisites: list(fields({ key: text, variation: index })),
  salt: v.nullish(text, ""),
  clientSide: optional(yesOrNo),
  clientSideAvailability: optional(
    fields({ usingEnvironmentId: yesOrNo, ...ignored("usingMobileKey") }),
  ),
  ...ignored("key", "version", "deleted", "description", "migration", "samplingRatio"),
  ...ignored(
    "trackEvents",
    "trackEventsFallthrough",
    "debugEventsUntilDate",
    "excludeFromSummaries",
  ),
};

const segmentRule = {
  clauses,
  weight: optional(number),
  bucketBy: optional(text),
  rolloutContextKind: optional(text),
  ...ignored("id", "description", "ref"),
};

const segment = {
  included: list(text),
  excluded: list(text),
  includedContexts: list(fields(members)),
  excludedContexts: list(fields(members)),
  rules: list(fields(segmentRule)),
  salt: v.nullish(text, ""),
  unbounded: optional(yesOrNo),
  ...ignored("key", "version", "deleted", "description", "generation", "unboundedContextKind"),
};

const file = {
  flagValues: byKey(v.unknown()),
  flags: byKey(fields(flag)),
  segments: byKey(fields(segment)),
  ...ignored("$schema"),
};

/** The fields of each part, by the name that a remark gives it. */
export const parts = {
  "flag file": file,
  flag,
  rule,
  clause,
  rollout,
  target,
  segment,
  "segment's rule": segmentRule,
  "segment's list": members,
};

/** LaunchDarkly's flag file format, with the boilerplate filled in. */
export const rulesSchema = fields(file);
export type Rules = v.InferOutput<typeof rulesSchema>;
export type Flag = Rules["flags"][string];
export type Segment = Rules["segments"][string];
export type Clause = Flag["rules"][number]["clauses"][number];

/** Leaves out the sections that are read elsewhere, and an export's stubs of deleted entries. */
export function withoutExtras(json: unknown, otherSections: string[]): unknown {
  if (!isRecord(json)) return json;
  const own = Object.entries(json).filter(([key]) => !otherSections.includes(key));
  return {
    ...Object.fromEntries(own),
    flags: withoutDeleted(json.flags),
    segments: withoutDeleted(json.segments),
  };
}

function withoutDeleted(entries: unknown): unknown {
  if (!isRecord(entries)) return entries;
  const isDeleted = (entry: unknown) => isRecord(entry) && entry.deleted === true;
  return Object.fromEntries(Object.entries(entries).filter(([, entry]) => !isDeleted(entry)));
}

export function constantFlag(value: unknown): Flag {
  return {
    on: true,
    variations: [value],
    fallthrough: { variation: 0 },
    rules: [],
    targets: [],
    contextTargets: [],
    prerequisites: [],
    salt: "",
  };
}

/** Every flag, with each of `flagValues` as a flag that has one variation. */
export function allFlags({ flagValues, flags }: Rules): Map<string, Flag> {
  const constants = Object.entries(flagValues).map(
    ([key, value]) => [key, constantFlag(value)] as const,
  );
  return new Map([...constants, ...Object.entries(flags)]);
}

export function isForClients(flag: Flag): boolean {
  return flag.clientSideAvailability?.usingEnvironmentId ?? flag.clientSide ?? true;
}

/** Only an explicit `true` revives an install, so a file that has no kill switch is given one. */
export function withKillSwitch(rules: Rules): Rules {
  if (KILL_SWITCH in rules.flags || KILL_SWITCH in rules.flagValues) return rules;
  return { ...rules, flagValues: { [KILL_SWITCH]: true, ...rules.flagValues } };
}
