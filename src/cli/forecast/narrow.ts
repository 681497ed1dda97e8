// Evaluating every rule for every stretch of versions would take quadratic time. So each stretch
// gets only the rules that can decide there, which are few.
import type { Definitions, Flag } from "../../sources/rules/format";
import { matches } from "../flag-file/evaluate";
import { positionsIn, separateVersions, type Stretch, whereReached } from "../flag-file/stretches";
import { isTimeClause } from "../flag-file/time";

/** Gives, for a time, the rules of each stretch. Their clauses on version and time are decided. */
export type RulesByStretch = (now: number) => Definitions[];

export function narrow(definitions: Definitions, stretches: Stretch[]): RulesByStretch {
  const narrowers = Array.from(definitions.flags, ([key, flag]) => ({
    key,
    flagsAt: flag && narrowFlag(flag, stretches),
  }));
  return (now) => {
    const narrowed = narrowers.map(({ key, flagsAt }) => ({ key, byStretch: flagsAt?.(now) }));
    return stretches.map((_, at) => ({
      flags: new Map(narrowed.map(({ key, byStretch }) => [key, byStretch?.[at] ?? null])),
      segments: definitions.segments,
    }));
  };
}

function narrowFlag(flag: Flag, stretches: Stretch[]): (now: number) => Flag[] {
  const rules = (flag.rules ?? []).map((rule) => {
    const clauses = rule.clauses.filter((clause) => !isTimeClause(clause));
    const dates = rule.clauses.filter(isTimeClause);
    return { ...separateVersions({ ...rule, clauses }, stretches), dates };
  });
  return (now) => {
    const clock = { kind: "device", now };
    const current = rules.filter(({ dates }) => dates.length === 0 || matches(dates, clock));
    const flags = stretches.map((): Flag => ({ ...flag, rules: [] }));
    for (const { rule, holdsIn } of whereReached(current)) {
      for (const at of positionsIn(holdsIn)) flags[at]?.rules?.push(rule);
    }
    return flags;
  };
}

/** The rules that can match in one stretch, at any time. */
export function rulesWithin(definitions: Definitions, stretches: Stretch[], at: number) {
  const within = (flag: Flag) => {
    const versioned = (flag.rules ?? []).map((rule) => separateVersions(rule, stretches));
    const matching = versioned.filter(({ holdsIn }) => holdsIn & (1n << BigInt(at)));
    return { ...flag, rules: matching.map(({ rule }) => rule) };
  };
  const flags = Array.from(
    definitions.flags,
    ([key, flag]) => [key, flag && within(flag)] as const,
  );
  return { flags: new Map(flags), segments: definitions.segments };
}
