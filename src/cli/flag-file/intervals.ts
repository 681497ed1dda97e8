// The versions that rules name cut all versions into intervals, within which the rules treat every
// version alike. So one version can be evaluated for each interval.
import { compareVersions, parseVersion } from "../../core/versions";
import type { Clause } from "../../sources/rules/format";
import { attributeName } from "./selection";

export const LOWEST_VERSION = "0.0.0-0";

/** The attributes that hold the extension's version. */
export const VERSION_ATTRIBUTES = ["vscode.extension.version", "sidecar.version"];

/** The versions from one up to another, which is left out. The highest interval has no end. */
export interface Interval {
  from: string;
  below?: string;
}

/** Some intervals of a list: bit `n` stands for the interval at position `n`. */
type IntervalSet = bigint;

/** The version in full and without its build, or `undefined` if the value is not a version. */
function canonical(value: unknown): string | undefined {
  const version = parseVersion(value);
  if (!version) return undefined;
  const label = version.prerelease.join(".");
  return version.release.join(".") + (label && `-${label}`);
}

/** The lowest version that is above this one. It is always a pre-release. */
export function successor(version: string): string {
  if (version.includes("-")) return `${version}.0`;
  return `${version.replace(/\d+$/, (patch) => String(Number(patch) + 1))}-0`;
}

/** Cuts all versions into intervals, such that each of these values is an interval of its own. */
export function intervalsAround(values: unknown[]): Interval[] {
  const named = values.flatMap((value) => canonical(value) ?? []);
  const cuts = new Set([LOWEST_VERSION, ...named, ...named.map(successor)]);
  const starts = [...cuts].sort(compareVersions);
  return starts.map((from, at) => ({ from, below: starts[at + 1] }));
}

export function isVersionClause(clause: Clause): boolean {
  return VERSION_ATTRIBUTES.includes(attributeName(clause) ?? "");
}

/** Whether the clause compares versions as versions, and so treats a whole interval alike. */
export function comparesVersions({ op, values }: Clause): boolean {
  if (op === "in") return values.every((value) => canonical(value) === value);
  const isKnown = ["semVerEqual", "semVerLessThan", "semVerGreaterThan"].includes(op);
  return isKnown && values.every(canonical);
}

/** A rule with its comparisons of the version worked out. */
interface VersionedRule<Rule> {
  /** The rule without its version clauses. */
  rule: Rule;
  /** The intervals in which its version clauses hold. */
  holdsIn: IntervalSet;
  /** It is the same for two rules that have the same other clauses, and `[]` for none. */
  signature: string;
}

/** The intervals must have been cut around every version that the rule names. */
export function separateVersions<Rule extends { clauses: Clause[] }>(
  rule: Rule,
  intervals: Interval[],
): VersionedRule<Rule> {
  const all = firstIntervals(intervals.length);
  const clauses: Clause[] = [];
  let holdsIn = all;
  for (const clause of rule.clauses) {
    if (isVersionClause(clause) && comparesVersions(clause)) {
      const matching = intervalsMatching(clause, intervals);
      holdsIn &= clause.negate ? ~matching : matching;
    } else {
      clauses.push(clause);
    }
  }
  return { rule: { ...rule, clauses }, holdsIn, signature: JSON.stringify(clauses) };
}

const firstIntervals = (count: number): IntervalSet => (1n << BigInt(count)) - 1n;

function intervalsMatching({ op, values }: Clause, intervals: Interval[]): IntervalSet {
  let matching = 0n;
  for (const value of values) {
    const at = positionOf(value, intervals);
    if (op === "semVerLessThan") matching |= firstIntervals(at);
    else if (op === "semVerGreaterThan") matching |= ~firstIntervals(at + 1);
    else matching |= 1n << BigInt(at);
  }
  return matching;
}

function positionOf(version: unknown, intervals: Interval[]): number {
  let low = 0;
  let high = intervals.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (compareVersions(intervals[middle]?.from, version) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Takes from each rule the intervals in which an earlier rule always matches first. */
export function whereReached<Rule>(rules: VersionedRule<Rule>[]): VersionedRule<Rule>[] {
  const taken = new Map<string, IntervalSet>();
  return rules.map((versioned) => {
    const bySameClauses = taken.get(versioned.signature) ?? 0n;
    const byVersionAlone = taken.get("[]") ?? 0n;
    taken.set(versioned.signature, bySameClauses | versioned.holdsIn);
    return { ...versioned, holdsIn: versioned.holdsIn & ~bySameClauses & ~byVersionAlone };
  });
}

export function positionsIn(set: IntervalSet): number[] {
  const bits = set.toString(2);
  return Array.from(bits.matchAll(/1/g), ({ index }) => bits.length - 1 - index);
}

/** As in npm's ranges, `1.2` without a patch counts the pre-releases of 1.2.0 as its own. */
export function describeVersions({ from, below }: Interval): string {
  if (below === successor(from)) return from;
  const ends = [
    from !== LOWEST_VERSION && describeBound(from, "from", "above"),
    below && describeBound(below, "below", "up to"),
  ];
  return ends.filter(Boolean).join(", ") || "all";
}

function describeBound(bound: string, word: string, wordForPredecessor: string): string {
  const [, minor, patch] = /^(\d+\.\d+)\.(\d+)-0$/.exec(bound) ?? [];
  if (minor && patch === "0") return `${word} ${minor}`;
  if (minor) return `${wordForPredecessor} ${minor}.${Number(patch) - 1}`;
  if (/-.*\.0$/.test(bound)) return `${wordForPredecessor} ${bound.slice(0, -".0".length)}`;
  return `${word} ${bound}`;
}
