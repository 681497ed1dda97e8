import * as v from "valibot";
import { isRecord } from "../../../core/json";
import { nearMiss } from "../../../core/nearest";
import { ALL_VALUES, deviceAttributes, holdsVersion, valueMeant } from "../attributes";
import {
  hasSplitBounds,
  parseEditorRange,
  parseRange,
  rangeIdentity,
  type Versions,
} from "./ranges";
import { oneOrMore, rangeSchema } from "./values";

/** One field of `when`. The attribute must have one of the values, or a version in the range. */
export type Requirement = { field: string; attribute: string } & (
  { values: string[]; range?: undefined } | { range: Versions; values?: undefined }
);

export const SHORT_NAMES = new Map([
  ["os", "os.type"],
  ["app", "vscode.app"],
  ["remote", "vscode.remote"],
  ["language", "vscode.language"],
  ["channel", "vscode.extension.channel"],
  ["vscode", "vscode.version"],
]);

const ENTRY_FIELDS = ["versions", "version", "from", "until", "message", "is", "lifted"];

function problemWithName(field: string): string | undefined {
  if (field === "now") return "cannot be in when. Use from and until";
  if (ENTRY_FIELDS.includes(field)) return "cannot be in when. Put it beside when";
  if (!/^[^/]/.test(field) || /\/\/|~$|^_meta$/.test(field)) return "cannot name an attribute";
  const names = [...SHORT_NAMES.keys(), ...deviceAttributes()];
  const meant = nearMiss(field, names);
  return meant && `is not an attribute. Write ${meant}`;
}

function valueSchema(attribute: string) {
  const all = Object.hasOwn(ALL_VALUES, attribute) ? ALL_VALUES[attribute] : undefined;
  const inOwnCase = (value: string) => {
    const meant = valueMeant(attribute, value);
    return meant?.toLowerCase() === value.toLowerCase() ? meant : value;
  };
  const isBucket = (value: string) => /^\d\d?$/.test(value);
  return v.pipe(
    v.union([v.string(), v.boolean()], "must be a value, or a list of values"),
    v.transform((value) => inOwnCase(String(value).trim())),
    v.nonEmpty("is empty. Fill it, or remove it"),
    v.check(
      (value) => all?.includes(value) ?? true,
      ({ input }) =>
        `is never "${input}". Write ${valueMeant(attribute, input) ?? `one of ${all?.join(", ") ?? ""}`}`,
    ),
    v.check((value) => attribute !== "rollout.bucket" || isBucket(value), "must be from 0 to 99"),
  );
}

function requirementSchema(field: string): v.GenericSchema<unknown, Requirement> {
  const problem = problemWithName(field);
  if (problem) return v.never(problem);
  const attribute = SHORT_NAMES.get(field) ?? field;
  if (holdsVersion(attribute)) {
    return v.pipe(
      rangeSchema(attribute === "vscode.version" ? parseEditorRange : parseRange),
      v.check(
        (range) => !hasSplitBounds(range),
        'matches every version, since a list means "or". For "and", write one range with a space, as in ">=1.100 <1.102"',
      ),
      v.transform((range) => ({ field, attribute, range })),
    );
  }
  return v.pipe(
    oneOrMore(valueSchema(attribute)),
    v.transform((values) => ({ field, attribute, values })),
  );
}

export const whenSchema = v.lazy((input): v.GenericSchema<unknown, Requirement[]> => {
  const fields = isRecord(input) ? Object.keys(input) : [];
  // An empty `when` would widen the entry to every device, which is never what a slip means.
  if (fields.length === 0) return v.never("must name attributes, as in { os: Windows }");
  return v.pipe(
    v.object(Object.fromEntries(fields.map((field) => [field, requirementSchema(field)]))),
    v.transform((requirements) => Object.values(requirements)),
  );
});

/** It is the same for two spellings of one `when`. */
export function whenIdentity(when: Requirement[] = []): string {
  const parts = when.map(({ attribute, values, range }) =>
    JSON.stringify([attribute, range ? rangeIdentity(range) : values.toSorted()]),
  );
  return parts.sort().join();
}
