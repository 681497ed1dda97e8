import { quote } from "../../../core/text";
import { parseVersion } from "../../../core/versions";
import { timeOf } from "../../../sources/rules/operators";
import { compiled } from "../../../sources/rules/pattern";
import { ALL_VALUES, attributeMeant, holdsVersion, valueMeant } from "../attributes";
import { type Path, refuse, type Remark, suggestion, unknownFields, warn } from "../remarks";
import type { Clause, Rules } from "../rules";

/** In milliseconds this is in 1973, and in seconds it is far ahead. */
const EARLIEST_TIME = 1e11;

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
  const meant = attributeMeant(attribute);
  if (meant) yield warn(path, `a device has no attribute ${quote(attribute)}. Is it ${meant}?`);
}

export function* reviewKind(path: Path, contextKind = "user") {
  const kinds = ["device", "user"];
  if (kinds.includes(contextKind)) return;
  const cure = suggestion(contextKind, kinds) || " There are device and user.";
  yield warn(path, `no context is of the kind ${quote(contextKind)}.${cure}`);
}

function* reviewOperand(path: Path, clause: Clause, value: unknown, rules: Rules) {
  const { op } = clause;
  if (op.startsWith("semVer") && !(parseVersion(value) && String(value).trim() === value)) {
    yield refuse(path, `${op} cannot read ${quote(value)}. Write it like "1.2.0".`);
  } else if (op !== "segmentMatch") {
    const warning = warningAbout(clause, value);
    if (warning) yield warn(path, `${warning}.`);
  } else if (!Object.hasOwn(rules.segments, String(value))) {
    const question = suggestion(String(value), Object.keys(rules.segments));
    yield warn(path, `there is no segment ${quote(value)}, so nobody is in it.${question}`);
  }
}

/** Why a clause would not do with this value what its author expects, if it would not. */
function warningAbout({ op, attribute }: Clause, value: unknown): string | undefined {
  const cannotRead = (cure: string) => `${op} cannot read ${quote(value)}. ${cure}`;
  const isText = typeof value === "string";
  if (op.startsWith("semVer")) return warningAboutInsiders(op, attribute, String(value));
  if (op === "before" || op === "after") {
    const earliest = attribute === "now" && !isText ? EARLIEST_TIME : -Infinity;
    if (timeOf(value) >= earliest) return undefined;
    return cannotRead('Write it like 2027-01-31 or "2027-01-31T09:00:00Z", or in milliseconds');
  }
  if (op.includes("Than") && holdsVersion(attribute)) {
    return `${op} compares numbers, and ${attribute} is text. Use a semVer operator`;
  }
  if (op.includes("Than") || attribute === "rollout.bucket") {
    if (typeof value !== "number") return cannotRead("Write a number, with no quotes");
    const isFraction = value > 0 && value < 1;
    const isBucket = value >= 0 && value <= 100 && !isFraction;
    if (attribute !== "rollout.bucket" || isBucket) return undefined;
    return `rollout.bucket is a whole number from 0 to 99, and never ${value}. For 10%, write lessThan 10`;
  }
  if (op === "in") return warningAboutSpelling(attribute, value);
  if (!isText) return cannotRead("Write it in quotes");
  const isBadPattern = op === "matches" && !compiled(value);
  return isBadPattern ? cannotRead("Write a JavaScript regular expression") : undefined;
}

function warningAboutInsiders(op: string, attribute: string, version: string): string | undefined {
  if (attribute !== "vscode.version" || op !== "semVerLessThan" || version.includes("-")) {
    return undefined;
  }
  const release = parseVersion(version)?.release.join(".") ?? version;
  return `${release}-insider is below ${version}, so this matches that Insiders build too. To spare it, write "${release}-0"`;
}

export function warningAboutSpelling(attribute: string, value: unknown): string | undefined {
  const never = `${attribute} is never ${quote(value)}`;
  if (holdsVersion(attribute)) {
    const isWhole = parseVersion(value) && /^\d+\.\d+\.\d/.test(String(value));
    return isWhole ? undefined : `${never}. Write it like "1.2.0"`;
  }
  const meant = typeof value === "string" && valueMeant(attribute, value);
  if (meant) return `${never}. Write ${meant}`;
  const all = Object.hasOwn(ALL_VALUES, attribute) ? ALL_VALUES[attribute] : undefined;
  if (!all || all.some((known) => known === value)) return undefined;
  return `${never}. It is one of ${all.join(", ")}`;
}
