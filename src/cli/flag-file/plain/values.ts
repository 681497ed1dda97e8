// The schemas of single values. Each message follows the field's name, and ends with the cure.
import * as v from "valibot";
import { nearMiss } from "../../../core/nearest";
import { WHOLE } from "../../../sources/rules/bucket";
import { parseTime } from "../time";
import { parseExactVersion, unite, type Versions } from "./ranges";

/** A share is the part of all installs that have the feature on, out of `WHOLE`. */
type FeatureValue = "on" | "off" | "blocked" | { share: number };

const FEATURE_WORDS = ["on", "off", "blocked"] as const;

/** A schema for text, from a function that gives its value or else says what is wrong with it. */
function parsedBy<T extends object>(parse: (text: string) => T | string, expected: string) {
  return v.pipe(
    v.string(expected),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const result = parse(dataset.value);
      if (typeof result !== "string") return result;
      addIssue({ message: result });
      return NEVER;
    }),
  );
}

/** One item or a list of them, as a list. */
export function oneOrMore<T>(item: v.GenericSchema<unknown, T>): v.GenericSchema<unknown, T[]> {
  const list = v.pipe(v.array(item), v.minLength(1, "is an empty list. Fill it, or remove it"));
  const one = v.pipe(
    item,
    v.transform((value) => [value]),
  );
  return v.lazy((input) => (Array.isArray(input) ? list : one));
}

export function rangeSchema(parse: (text: string) => Versions | string) {
  const range = parsedBy(parse, 'must be a range such as 1.4.0 or "<1.2", or a list of them');
  return v.pipe(oneOrMore(range), v.transform(unite));
}

const EXACT = "must be one whole version, such as 1.4.1";
export const versionSchema = parsedBy((text) => parseExactVersion(text) ?? EXACT, EXACT);

const TIME = "must be a date such as 2027-01-31, or a time with its zone such as 2027-01-31T09:00Z";
export const timeSchema = v.pipe(v.string(TIME), v.transform(parseTime), v.number(TIME));

export const textSchema = v.pipe(
  v.string("must be text. Put it in quotes"),
  v.trim(),
  v.nonEmpty("is empty. Fill it, or remove it"),
  v.maxLength(2000, "is over 2,000 characters. Shorten it, and link to the rest with url"),
);

export const urlSchema = v.pipe(
  textSchema,
  v.check((url) => /^https:\/\//i.test(url) && URL.canParse(url), "must begin with https://"),
);

const FEATURE_VALUE = "must be on, off, blocked, or a percentage such as 10%";

function parseFeatureValue(typed: string): { value: FeatureValue } | string {
  const text = typed.trim().toLowerCase();
  const word = FEATURE_WORDS.find((known) => known === text);
  if (word) return { value: word };
  const [, digits, sign] = /^(\d*\.?\d+)\s?(%?)$/.exec(text) ?? [];
  if (!digits) {
    const meant = nearMiss(text, FEATURE_WORDS);
    return meant ? `cannot be "${typed}". Write ${meant}` : FEATURE_VALUE;
  }
  const percent = Number(digits);
  if (percent > 100) return `cannot be ${typed}. Write a percentage from 0% to 100%`;
  if (!sign) return `cannot be a bare ${digits}. For a percentage, write ${digits}%`;
  if (/\.\d{3}0*[1-9]/.test(digits)) return `cannot be ${typed}. The finest step is 0.001%`;
  return { value: { share: Math.round((percent / 100) * WHOLE) } };
}

export const featureValueSchema = v.pipe(
  v.unknown(),
  // Older YAML tools rewrite on and off as true and false.
  v.transform((input) => (typeof input === "boolean" ? (input ? "on" : "off") : input)),
  parsedBy(parseFeatureValue, FEATURE_VALUE),
  v.transform(({ value }) => value),
);

export function describeFeatureValue(value: FeatureValue): string {
  return typeof value === "string" ? value : `${(value.share * 100) / WHOLE}%`;
}
