import Range from "semver/classes/range.js";
import SemVer from "semver/classes/semver.js";
import { compareVersions } from "../../../core/versions";
import { LOWEST_VERSION, successor } from "../intervals";

/** An `Interval` with its ends parsed. `from` is in it, and `below` is not. */
export interface SemVerInterval {
  from: SemVer;
  below?: SemVer;
}

export interface Versions {
  /** As it was typed. */
  text: string;
  intervals: SemVerInterval[];
}

/** Reads an npm range in which pre-releases count. For a mistake it gives the cause and the cure. */
export function parseRange(typed: string): Versions | string {
  const text = typed.trim();
  const alternatives = text.split("||").map((part) => part.trim());
  if (text === "") return 'is empty. Write a range, in quotes if it begins with a sign: ">=1.4 <2"';
  if (alternatives.includes("")) {
    return `"${text}" has nothing on one side of ||, so it matches every version. Remove the ||`;
  }
  const spaced = alternatives.map(withSpacedHyphen).find(Boolean);
  if (spaced) return `"${text}" is not a range without spaces around the dash. Write "${spaced}"`;

  let intervals: SemVerInterval[];
  try {
    const { set } = new Range(text, { includePrerelease: true });
    intervals = set.map(intervalOf).filter(hasVersions);
  } catch {
    return `"${text}" is not a range. Write it like 1.4.0, "1.4.0 || 1.4.2", "1.4.0 - 1.4.2" or "<1.2"`;
  }
  if (intervals.length > 0) return { text, intervals };
  return `"${text}" matches no version. A space means "and": for "or", write ||`;
}

/** To npm, `1.4.0-1.4.2` is one pre-release of 1.4.0. */
function withSpacedHyphen(range: string): string | undefined {
  const [, first, last] =
    /^v?(\d+\.\d+(?:\.\d+)?) ?[-–] ?v?(\d+\.\d+(?:\.\d+)?)$/.exec(range) ?? [];
  const isRange = first && last && !range.includes(" - ") && compareVersions(first, last) < 0;
  return isRange ? `${first} - ${last}` : undefined;
}

function intervalOf(comparators: Range["set"][number]): SemVerInterval {
  let from = new SemVer(LOWEST_VERSION);
  let below: SemVer | undefined;
  for (const { operator, semver: version, value } of comparators) {
    if (value === "") continue;
    const next = new SemVer(successor(version.version));
    const start = operator === ">" ? next : version;
    const end = operator === "<" ? version : next;
    if (!operator.startsWith("<") && start.compare(from) > 0) from = start;
    if (!operator.startsWith(">") && (!below || end.compare(below) < 0)) below = end;
  }
  return { from, below };
}

function hasVersions({ from, below }: SemVerInterval): boolean {
  return !below || from.compare(below) < 0;
}

/** Reads a range in which a pre-release counts as its release, as it does in `engines.vscode`. */
export function parseEditorRange(typed: string): Versions | string {
  const range = parseRange(typed.replace(/(?<=\d\.\d+\.\d+)-[a-z][\w.-]*/gi, ""));
  if (typeof range === "string") return range;
  const firstOf = ({ major, minor, patch }: SemVer) => new SemVer(`${major}.${minor}.${patch}-0`);
  const intervals = range.intervals
    .map(({ from, below }) => ({ from: firstOf(from), below: below && firstOf(below) }))
    .filter(hasVersions);
  return intervals.length > 0 ? { ...range, intervals } : `"${range.text}" matches no release`;
}

export function unite(ranges: Versions[]): Versions {
  return {
    text: ranges.map(({ text }) => text).join(" || "),
    intervals: ranges.flatMap(({ intervals }) => intervals),
  };
}

/** Reads one version that a user could install. */
export function parseExactVersion(text: string): SemVer | undefined {
  try {
    return new SemVer(text.trim());
  } catch {
    return undefined;
  }
}

export function includes({ intervals }: Versions, version: SemVer): boolean {
  return intervals.some(
    ({ from, below }) => from.compare(version) <= 0 && (!below || version.compare(below) < 0),
  );
}

export function overlap(a: Versions, b: Versions): boolean {
  const hasStartOf = (outer: Versions, inner: Versions) =>
    inner.intervals.some(({ from }) => includes(outer, from));
  return hasStartOf(a, b) || hasStartOf(b, a);
}

export function hasUpperBound({ intervals }: Versions): boolean {
  return intervals.every(({ below }) => below);
}

/** Whether it has a lower and an upper bound as alternatives, which together leave nothing out. */
export function hasSplitBounds({ intervals }: Versions): boolean {
  const isLowest = (version: SemVer) => version.version === LOWEST_VERSION;
  const starts = intervals.filter(({ from, below }) => !below && !isLowest(from));
  return intervals.some(
    ({ from, below }) =>
      below && isLowest(from) && starts.some((start) => start.from.compare(below) < 0),
  );
}

/** It is the same for two spellings of one range. */
export function rangeIdentity({ intervals }: Versions): string {
  const bounds = intervals.map(({ from, below }) => `${from.version} ${below?.version ?? ""}`);
  return [...new Set(bounds)].sort().join();
}
