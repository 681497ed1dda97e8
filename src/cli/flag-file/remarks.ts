import { quote } from "../../core/text";
import { parts, type Rules } from "./rules";

export type Path = (string | number)[];

export interface Remark {
  path: Path;
  message: string;
  /** A file with a fatal remark is not served. */
  fatal: boolean;
}

export type Review = (rules: Rules) => Iterable<Remark>;

export const refuse = (path: Path, message: string): Remark => ({ path, message, fatal: true });
export const warn = (path: Path, message: string): Remark => ({ path, message, fatal: false });

/** Remarks on a flag or a segment, placed in the file and saying which it is. */
export function* about(group: "flags" | "segments", key: string, remarks: Iterable<Remark>) {
  const name = group === "flags" ? key : `segment ${key}`;
  for (const { path, message, fatal } of remarks) {
    yield { path: [group, key, ...path], message: `${name}: ${message}`, fatal };
  }
}

const noticeFields = ["message", "suggestion", "id", "type", "url"];

export function* unknownFields(path: Path, kind: keyof typeof parts | "notice", fields: object) {
  const known = kind === "notice" ? noticeFields : Object.keys(parts[kind]);
  for (const field of Object.keys(fields)) {
    if (field.startsWith("_") || known.includes(field)) continue;
    yield warn([...path, field], `${quote(field)} is not a field of a ${kind}, and does nothing.`);
  }
}
