import { compareVersions, parseVersion } from "../../core/versions";
import type { Clause } from "../../sources/rules/format";
import { attributeName } from "./selection";

export const LOWEST_VERSION = "0.0.0-0";

/** Both have the extension's version. */
export const VERSION_ATTRIBUTES = ["vscode.extension.version", "sidecar.version"];

/** The versions from one up to another, which is left out. The highest stretch has no end. */
export interface Stretch {
  from: string;
  below?: string;
}

/** Some stretches of a list: bit `n` stands for the stretch at position `n`. */
export type StretchSet = bigint;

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

/** Cuts all versions into stretches, such that each of these values is a stretch of its own. */
export function stretchesAround(values: unknown[]): Stretch[] {
  const named = values.flatMap((value) => canonical(value) ?? []);
  const cuts = new Set([LOWEST_VERSION, ...named, ...named.map(successor)]);
  const starts = [...cuts].sort(compareVersions);
  return starts.map((from, at) => ({ from, below: starts[at + 1] }));
}

export function isVersionClause(clause: Clause): boolean {
  return VERSION_ATTRIBUTES.includes(attributeName(clause) ?? "");
}

/** Whether the clause compares versions as versions, and so treats a whole stretch alike. */
export function comparesVersions({ op, values }: Clause): boolean {
  if (op === "in") return values.every((value) => canonical(value) === value);
  const isKnown = ["semVerEqual", "semVerLessThan", "semVerGreaterThan"].includes(op);
  return isKnown && values.every(canonical);
}

/** A rule with its comparisons of the version worked out. */
export interface VersionedRule<Rule> {
  /** It has only its other clauses. */
  rule: Rule;
  /** Where those comparisons hold. */
  holdsIn: StretchSet;
  /** It is the same for two rules that have the same other clauses, and `[]` for none. */
  signature: string;
}

/** The stretches must have been cut around every version that the rule names. */
export function separateVersions<Rule extends { clauses: Clause[] }>(
  rule: Rule,
  stretches: Stretch[],
): VersionedRule<Rule> {
  const all = firstStretches(stretches.length);
  const clauses: Clause[] = [];
  let holdsIn = all;
  for (const clause of rule.clauses) {
    if (isVersionClause(clause) && comparesVersions(clause)) {
      const matching = stretchesMatching(clause, stretches);
      holdsIn &= clause.negate ? ~matching : matching;
    } else clauses.push(clause);
  }
  return { rule: { ...rule, clauses }, holdsIn, signature: JSON.stringify(clauses) };
}

const firstStretches = (count: number): StretchSet => (1n << BigInt(count)) - 1n;

function stretchesMatching({ op, values }: Clause, stretches: Stretch[]): StretchSet {
  let matching = 0n;
  for (const value of values) {
    const at = positionOf(value, stretches);
    if (op === "semVerLessThan") matching |= firstStretches(at);
    else if (op === "semVerGreaterThan") matching |= ~firstStretches(at + 1);
    else matching |= 1n << BigInt(at);
  }
  return matching;
}

function positionOf(version: unknown, stretches: Stretch[]): number {
  let low = 0;
  let high = stretches.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (compareVersions(stretches[middle]?.from, version) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Takes from each rule the stretches in which an earlier rule always matches first. */
export function whereReached<Rule>(rules: VersionedRule<Rule>[]): VersionedRule<Rule>[] {
  const taken = new Map<string, StretchSet>();
  return rules.map((versioned) => {
    const bySameClauses = taken.get(versioned.signature) ?? 0n;
    const byVersionAlone = taken.get("[]") ?? 0n;
    taken.set(versioned.signature, bySameClauses | versioned.holdsIn);
    return { ...versioned, holdsIn: versioned.holdsIn & ~bySameClauses & ~byVersionAlone };
  });
}

export function positionsIn(set: StretchSet): number[] {
  const bits = set.toString(2);
  return Array.from(bits.matchAll(/1/g), ({ index }) => bits.length - 1 - index);
}

/** As in npm's ranges, `1.2` without a patch counts the pre-releases of 1.2.0 as its own. */
export function describeVersions({ from, below }: Stretch): string {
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
