import * as v from "valibot";
import { isRecord } from "../../../core/json";
import { nearMiss } from "../../../core/nearest";
import { parseRange } from "./ranges";
import {
  featureValueSchema,
  oneOrMore,
  rangeSchema,
  textSchema,
  timeSchema,
  urlSchema,
  versionSchema,
} from "./values";
import { SHORT_NAMES, whenSchema } from "./when";

const versions = rangeSchema(parseRange);

const condition = {
  versions: v.optional(versions),
  when: v.optional(whenSchema),
  from: v.optional(timeSchema),
  until: v.optional(timeSchema),
};

const notice = {
  message: v.optional(textSchema),
  suggestion: v.optional(textSchema),
  url: v.optional(urlSchema),
  id: v.optional(textSchema),
  type: v.optional(
    v.picklist(["info", "warning", "deprecation"], "must be info, warning or deprecation"),
  ),
  fixedIn: v.optional(versionSchema),
  goBackTo: v.optional(versionSchema),
};

/** The fields of an entry, in each section. */
export const entryFields = {
  disable: {
    ...condition,
    ...notice,
    versions,
    lifted: v.optional(v.boolean("must be true or false")),
  },
  deprecate: { ...condition, ...notice, versions, disableOn: v.optional(timeSchema) },
  notices: { ...condition, ...notice, message: textSchema },
  features: { ...condition, is: featureValueSchema },
};

export const PLAIN_SECTIONS = Object.keys(entryFields);

/** The sections that are lists of entries, each of which can have a notice. */
export const LIST_SECTIONS = ["disable", "deprecate", "notices"] as const;

function cureForUnknown(field: string, value: unknown, known: string[]): string {
  const meant = nearMiss(field, known);
  if (meant) return `Write ${meant}`;
  if (SHORT_NAMES.has(field)) return `Write when: { ${field}: … }`;
  if (value === null) return "If it is the end of a text that has a comma, put that text in quotes";
  return `The fields are ${known.join(", ")}`;
}

/** An entry with these fields and no others. */
function entrySchema<Fields extends v.ObjectEntries>(fields: Fields, example: string) {
  const known = Object.keys(fields);
  const schema = v.object(fields, "is missing. Add it");
  return v.lazy((input) => {
    if (!isRecord(input)) return v.never(`must have fields, as in "- ${example}"`);
    const unknown = Object.keys(input).find((key) => !known.includes(key) && !key.startsWith("_"));
    if (unknown === undefined) return schema;
    const message = `is not a field here. ${cureForUnknown(unknown, input[unknown], known)}`;
    return v.pipe(v.object({ [unknown]: v.never(message) }), v.never());
  });
}

function sectionSchema<Fields extends v.ObjectEntries>(fields: Fields, example: string) {
  const message = `must be a list. Begin each entry with a dash, as in "- ${example}"`;
  return v.nullish(v.array(entrySchema(fields, example), message), []);
}

const fullLine = entrySchema(entryFields.features, "{ versions: 1.4.0, is: blocked }");
export type FeatureLine = v.InferOutput<typeof fullLine>;

const bareLine = v.pipe(
  featureValueSchema,
  v.transform((is): FeatureLine => ({ is })),
);
const featureLines = oneOrMore(v.lazy((input) => (isRecord(input) ? fullLine : bareLine)));
const features = v.lazy((input) =>
  isRecord(input)
    ? v.record(v.string(), featureLines)
    : v.never('must give each feature a value, with no dash, as in "newView: 10%"'),
);

const plainSchema = v.object({
  disable: sectionSchema(entryFields.disable, "versions: 1.4.0"),
  deprecate: sectionSchema(entryFields.deprecate, "versions: <1.2"),
  notices: sectionSchema(entryFields.notices, "message: Sync is down."),
  features: v.nullish(features, {}),
});

export type PlainSections = v.InferOutput<typeof plainSchema>;
export type DisableEntry = PlainSections["disable"][number];
export type Condition = Omit<FeatureLine, "is">;
export type NoticeFields = Omit<DisableEntry, keyof Condition | "lifted">;

/** Gives the sections, or else the mistakes in them. */
export function parsePlainSections(json: unknown) {
  const result = v.safeParse(plainSchema, isRecord(json) ? json : {}, { abortPipeEarly: true });
  const mistakes = (result.issues ?? []).map((issue) => {
    const path = (issue.path ?? []).map(({ key }) => (typeof key === "number" ? key : String(key)));
    const [section = "", ...below] = path;
    const field = below.findLast((key) => typeof key === "string") ?? "an entry";
    const subject = below.length > 0 ? `${section}: ${field}` : section;
    return { path, message: `${subject} ${issue.message}.`, fatal: true };
  });
  return { plain: result.success ? result.output : undefined, mistakes };
}
