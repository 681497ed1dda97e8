// Evaluating every rule for every interval of versions would take quadratic time. So each interval
// gets only the rules that can decide there, which are few.
import type { Definitions, Flag } from "../../sources/rules/format";
import { matches } from "../flag-file/evaluate";
import { positionsIn, separateVersions, type Interval, whereReached } from "../flag-file/intervals";
import { isTimeClause } from "../flag-file/time";

/** Gives, for a time, the rules of each interval. Their clauses on version and time are decided. */
export type RulesByInterval = (now: number) => Definitions[];

export function narrow(definitions: Definitions, intervals: Interval[]): RulesByInterval {
  const narrowers = Array.from(definitions.flags, ([key, flag]) => ({
    key,
    flagsAt: flag && narrowFlag(flag, intervals),
  }));
  return (now) => {
    const narrowed = narrowers.map(({ key, flagsAt }) => ({ key, byInterval: flagsAt?.(now) }));
    return intervals.map((_, at) => ({
      flags: new Map(narrowed.map(({ key, byInterval }) => [key, byInterval?.[at] ?? null])),
      segments: definitions.segments,
    }));
  };
}

function narrowFlag(flag: Flag, intervals: Interval[]): (now: number) => Flag[] {
  const rules = (flag.rules ?? []).map((rule) => {
    const clauses = rule.clauses.filter((clause) => !isTimeClause(clause));
    const dates = rule.clauses.filter(isTimeClause);
    return { ...separateVersions({ ...rule, clauses }, intervals), dates };
  });
  return (now) => {
    const clock = { kind: "device", now };
    const current = rules.filter(({ dates }) => dates.length === 0 || matches(dates, clock));
    const flags = intervals.map((): Flag => ({ ...flag, rules: [] }));
    for (const { rule, holdsIn } of whereReached(current)) {
      for (const at of positionsIn(holdsIn)) flags[at]?.rules?.push(rule);
    }
    return flags;
  };
}

/** The rules that can match in one interval, at any time. */
export function rulesWithin(definitions: Definitions, intervals: Interval[], at: number) {
  const within = (flag: Flag) => {
    const versioned = (flag.rules ?? []).map((rule) => separateVersions(rule, intervals));
    const matching = versioned.filter(({ holdsIn }) => holdsIn & (1n << BigInt(at)));
    return { ...flag, rules: matching.map(({ rule }) => rule) };
  };
  const flags = Array.from(
    definitions.flags,
    ([key, flag]) => [key, flag && within(flag)] as const,
  );
  return { flags: new Map(flags), segments: definitions.segments };
}
