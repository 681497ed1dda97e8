import { builtInAttributes } from "../../../core/context";
import { quote } from "../../../core/text";
import { timeOf } from "../../../sources/rules/operators";
import { compiled } from "../../../sources/rules/pattern";
import { parseVersion } from "../../../core/versions";
import { nearMiss } from "../near-miss";
import { type Path, refuse, type Remark, unknownFields, warn } from "../remarks";
import type { Clause, Rules } from "../rules";

/** In milliseconds this is in 1973, and in seconds it is far ahead. */
const EARLIEST_TIME = 1e11;

export const systemTypes = ["Windows", "MacOS", "Linux", "Other"];
export const deviceAttributes = () => [...builtInAttributes(), "sidecar.version"];

export function* reviewClauses(path: Path, clauses: Clause[], rules: Rules): Generator<Remark> {
  if (clauses.length === 0) yield warn(path, "a rule has no clauses, so it matches everyone.");
  for (const [at, clause] of clauses.entries()) {
    const here = [...path, "clauses", at];
    yield* unknownFields(here, "clause", clause);
    if (clause.op !== "segmentMatch") {
      if (!clause.attribute) yield refuse(here, "a clause has no attribute.");
      yield* reviewAttribute(here, clause.attribute, clause.contextKind);
    }
    if (clause.values.length === 0) yield warn(here, "a clause has no values.");
    for (const [place, value] of clause.values.entries()) {
      yield* reviewOperand([...here, "values", place], clause, value, rules);
    }
  }
}

/** Any other name may be one of the extension's own attributes. */
export function* reviewAttribute(path: Path, attribute: string, contextKind: string | undefined) {
  if (contextKind !== "device") {
    if (/^(sidecar|vscode|os|rollout)\.|^now$/.test(attribute)) {
      yield warn(path, `${attribute} matches nothing without "contextKind: device".`);
    } else yield* reviewKind(path, contextKind);
    return;
  }
  const names = deviceAttributes();
  const meant =
    nearMiss(attribute, names) ??
    names.find((name) => attribute.includes(".") && name.endsWith(`.${attribute}`));
  if (meant) yield warn(path, `a device has no attribute ${quote(attribute)}. Is it ${meant}?`);
}

export function* reviewKind(path: Path, contextKind = "user") {
  if (contextKind === "user" || contextKind === "device") return;
  yield warn(path, `no context is of the kind ${quote(contextKind)}: there are device and user.`);
}

function* reviewOperand(path: Path, { op, attribute }: Clause, value: unknown, rules: Rules) {
  const unread = (cure: string) => `${op} cannot read ${quote(value)}. ${cure}.`;
  const isText = typeof value === "string";
  const isVersion = attribute.endsWith(".version") && deviceAttributes().includes(attribute);
  if (op === "segmentMatch") {
    if (Object.hasOwn(rules.segments, String(value))) return;
    yield warn(path, `there is no segment ${quote(value)}, so nobody is in it.`);
  } else if (op.startsWith("semVer")) {
    if (isText && parseVersion(value)) return;
    yield refuse(path, unread('Write it like "1.2.0"'));
  } else if (op === "before" || op === "after") {
    if (timeOf(value) >= (attribute === "now" && !isText ? EARLIEST_TIME : -Infinity)) return;
    yield warn(path, unread('Write it like "2027-01-31T00:00:00Z", or in milliseconds'));
  } else if (op.includes("Than") || attribute === "rollout.bucket") {
    if (isVersion) {
      yield warn(path, `${op} compares numbers, and ${attribute} is text. Use a semVer operator.`);
    } else if (typeof value !== "number")
      yield warn(path, unread("Write a number, with no quotes"));
  } else if (op !== "in") {
    if (!isText) yield warn(path, unread("Write it in quotes"));
    else if (op === "matches" && !compiled(value)) {
      yield warn(path, unread("Write a JavaScript regular expression"));
    }
  } else if (attribute === "os.type") {
    if (isText && systemTypes.includes(value)) return;
    yield warn(path, `os.type is never ${quote(value)}. It is one of ${systemTypes.join(", ")}.`);
  } else if (isVersion) {
    if (isText && /^\d+\.\d+\.\d/.test(value) && parseVersion(value)) return;
    yield warn(path, `${attribute} is never ${quote(value)}. Write it like "1.2.0".`);
  }
}
