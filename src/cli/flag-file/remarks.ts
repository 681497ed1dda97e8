import { nearMiss } from "../../core/nearest";
import { quote } from "../../core/text";
import type { PlainSections } from "./plain/schema";
import { parts, type Rules } from "./rules";

export type Path = (string | number)[];

/** What a review says about one place in a flag file. */
export interface Remark {
  path: Path;
  message: string;
  /** A file with a fatal remark is neither served nor published. */
  fatal: boolean;
  /** It is about a misspelt field, which is fatal where it could switch an install on or off. */
  isMisspelling?: boolean;
}

/** `rules` are the sections in LaunchDarkly's form, as they are written. */
export type Review = (rules: Rules, plain: PlainSections) => Iterable<Remark>;

export const refuse = (path: Path, message: string): Remark => ({ path, message, fatal: true });
export const warn = (path: Path, message: string): Remark => ({ path, message, fatal: false });

/** Places remarks under a flag or a segment, and makes each say which it is about. */
export function* about(group: "flags" | "segments", key: string, remarks: Iterable<Remark>) {
  const name = group === "flags" ? key : `segment ${key}`;
  for (const remark of remarks) {
    const path: Path = [group, key, ...remark.path];
    yield { ...remark, path, message: `${name}: ${remark.message}` };
  }
}

/** A question that offers the name which `given` looks like a misspelling of, or else nothing. */
export function suggestion(given: string, names: readonly string[]): string {
  const meant = nearMiss(given, names);
  return meant ? ` Is it ${meant}?` : "";
}

export function* unknownFields(path: Path, kind: keyof typeof parts, fields: object) {
  const known = Object.keys(parts[kind]);
  for (const field of Object.keys(fields)) {
    if (field.startsWith("_") || known.includes(field)) continue;
    const question = suggestion(field, known);
    const message = `${quote(field)} is not a field of a ${kind}, and does nothing.${question}`;
    yield { ...warn([...path, field], message), isMisspelling: question !== "" };
  }
}
