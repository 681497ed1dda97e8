import * as v from "valibot";
import { jsonObject } from "../../protocol/problems";

const operators = [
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
const yesOrNo = v.boolean("must be true or false");
const index = v.pipe(
  v.number("must be a position in variations, from 0"),
  v.integer("must be a whole number"),
  v.minValue(0, "must be 0 or more"),
);

const list = <T extends v.GenericSchema>(item: T) => v.array(item, "must be a list");

/** LaunchDarkly's exports have many more fields. They go to its engine as they are. */
const fields = <T extends v.ObjectEntries>(entries: T) =>
  jsonObject(v.looseObject(entries, (issue) => (issue.path ? "is missing" : "must be an object")));

const byKey = <T extends v.GenericSchema>(entry: T) =>
  v.nullish(jsonObject(v.record(v.string(), entry)), {});

const clause = fields({
  contextKind: v.optional(text),
  attribute: v.optional(text, ""),
  op: v.picklist(operators, `must be one of ${operators.join(", ")}`),
  values: list(v.unknown()),
  negate: v.optional(yesOrNo, false),
});

const outcome = {
  variation: v.nullish(index),
  rollout: v.nullish(
    fields({
      variations: list(fields({ variation: index, weight: v.number("must be a number") })),
    }),
  ),
};

const targets = v.optional(list(fields({ variation: index, values: list(text) })), []);

const flag = fields({
  on: v.optional(yesOrNo, true),
  variations: v.pipe(list(v.unknown()), v.minLength(1, "must not be empty")),
  offVariation: v.nullish(index),
  fallthrough: v.optional(fields(outcome), { variation: 0 }),
  rules: v.optional(list(fields({ id: v.optional(text), clauses: list(clause), ...outcome })), []),
  targets,
  contextTargets: targets,
  prerequisites: v.optional(list(fields({ key: text, variation: index })), []),
  salt: v.optional(text, ""),
  clientSide: v.optional(yesOrNo),
  clientSideAvailability: v.optional(fields({ usingEnvironmentId: yesOrNo })),
});

const segment = fields({
  rules: v.optional(list(fields({ clauses: list(clause) })), []),
  salt: v.optional(text, ""),
});

/** LaunchDarkly's flag file format, with the boilerplate filled in. */
export const rulesSchema = jsonObject(
  v.strictObject(
    { flagValues: byKey(v.unknown()), flags: byKey(flag), segments: byKey(segment) },
    "is unknown: a flag file has flagValues, flags and segments",
  ),
);
export type Rules = v.InferOutput<typeof rulesSchema>;
export type Flag = v.InferOutput<typeof flag>;
export type Clause = v.InferOutput<typeof clause>;

/** The rules of a flag that has one value for everyone. */
export function constantFlag(value: unknown): Flag {
  return v.parse(flag, { variations: [value] });
}
