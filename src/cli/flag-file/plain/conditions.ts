import { deviceAttributes } from "../attributes";
import type { Clause } from "../rules";
import { LOWEST_VERSION, successor } from "../intervals";
import { formatTime } from "../time";
import { type SemVerInterval, overlap, type Versions } from "./ranges";
import type { Condition } from "./schema";
import type { Requirement } from "./when";

export function deviceClause(
  attribute: string,
  op: string,
  values: unknown[],
  negate = false,
): Clause {
  return { contextKind: "device", attribute, op, values, negate };
}

/** A rule has no "or", so a condition gives one list of clauses for each way in which it holds. */
export function alternativesOf({ versions, when = [], from, until }: Condition): Clause[][] {
  const before = (time: number, negate: boolean) =>
    deviceClause("now", "before", [new Date(time).toISOString()], negate);
  const parts = [
    versions ? rangeAlternatives("vscode.extension.version", versions) : [[]],
    ...when.map(requirementAlternatives),
    [from === undefined ? [] : [before(from, true)]],
    [until === undefined ? [] : [before(until, false)]],
  ];
  return parts.reduce((firsts, seconds) =>
    firsts.flatMap((first) => seconds.map((second) => [...first, ...second])),
  );
}

function rangeAlternatives(attribute: string, { intervals }: Versions): Clause[][] {
  return intervals.map((interval) => intervalClauses(attribute, interval));
}

function intervalClauses(attribute: string, { from, below }: SemVerInterval): Clause[] {
  if (below?.version === successor(from.version)) {
    return [deviceClause(attribute, "semVerEqual", [from.version])];
  }
  const clauses = below ? [deviceClause(attribute, "semVerLessThan", [below.version])] : [];
  if (from.version === LOWEST_VERSION) return clauses;
  return [...clauses, deviceClause(attribute, "semVerLessThan", [from.version], true)];
}

function requirementAlternatives({ attribute, values, range }: Requirement): Clause[][] {
  if (range) return rangeAlternatives(attribute, range);
  if (attribute === "rollout.bucket") return [[deviceClause(attribute, "in", values.map(Number))]];
  const isBuiltIn = deviceAttributes().includes(attribute);
  return [[deviceClause(attribute, "in", isBuiltIn ? values : values.flatMap(typedForms))]];
}

/** The extension's own attribute may be text, a number or a boolean, and `2` matches either way. */
function typedForms(text: string): unknown[] {
  if (text === "true" || text === "false") return [text, text === "true"];
  return /^-?\d{1,15}(\.\d+)?$/.test(text) ? [text, Number(text)] : [text];
}

/** Whether some device meets both. */
export function shareADevice(first: Requirement[] = [], second: Requirement[] = []): boolean {
  return first.every((a) =>
    second.every((b) => {
      if (a.attribute !== b.attribute) return true;
      if (a.range && b.range) return overlap(a.range, b.range);
      return a.values?.some((value) => b.values?.includes(value));
    }),
  );
}

/** Whether some install meets both, leaving their dates aside. */
export function shareAnInstall(a: Condition, b: Condition): boolean {
  const shareAVersion = !a.versions || !b.versions || overlap(a.versions, b.versions);
  return shareAVersion && shareADevice(a.when, b.when);
}

/** Where and when a condition holds, leaving out its versions. It is empty for "always". */
export function describeCondition({ when = [], from, until }: Condition): string {
  const parts = when.map(({ field, attribute, values, range }) => {
    if (range) return `${field} ${range.text}`;
    return `${attribute === "os.type" ? "on" : `${field} is`} ${values.join(" or ")}`;
  });
  if (from !== undefined) parts.push(`from ${formatTime(from)}`);
  if (until !== undefined) parts.push(`until ${formatTime(until)}`);
  return parts.join(", ");
}
