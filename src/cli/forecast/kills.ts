import { KILL_SWITCH } from "../../core/definitions";
import type { Definitions } from "../../sources/rules/format";
import { withCasesFirst } from "../flag-file/plain/cases";
import { alternativesOf } from "../flag-file/plain/conditions";
import type { Condition } from "../flag-file/plain/schema";
import type { FlagFile } from "../flag-file/read";
import { allFlags, constantFlag, type Rules, withKillSwitch } from "../flag-file/rules";
import { publishedPartWithIds } from "../flag-file/rules-file";
import { selectFlags } from "../flag-file/selection";
import { createComparison, type Row } from "./compare";
import { DISABLED, releaseSubject, STILL_DISABLED, type Subject } from "./subjects";

export const killSubject: Subject = {
  ...releaseSubject,
  select: (definitions) => selectFlags(definitions, [KILL_SWITCH]),
};

export function isRevival(before: string, after: string): boolean {
  return before === DISABLED && after !== DISABLED && after !== STILL_DISABLED;
}

/** Adds to the rules a kill of every install that meets one of the conditions, ignoring dates. */
function alsoDisabling(rules: Rules, conditions: Condition[]): Definitions {
  const cases = conditions
    .flatMap(({ versions, when }) => alternativesOf({ versions, when }))
    .map((clauses) => ({ id: "", clauses, value: false }));
  const { [KILL_SWITCH]: _, ...flagValues } = rules.flagValues;
  const flag = allFlags(withKillSwitch(rules)).get(KILL_SWITCH) ?? constantFlag(true);
  const flags = { ...rules.flags, [KILL_SWITCH]: withCasesFirst(flag, cases) };
  return publishedPartWithIds({ ...rules, flagValues, flags });
}

/** The installs that `previous` disables, and that the file would revive without saying `lifted`. */
export function unmarkedRevivals(previous: Definitions, file: FlagFile, now: number): Row[] {
  const lifted = file.plain.disable.filter((entry) => entry.lifted);
  const comparison = createComparison(killSubject, previous, alsoDisabling(file.rules, lifted));
  return comparison.rowsAt(now, isRevival);
}

/** The installs that meet the condition, and that the file disables. */
export function disabledAmong(condition: Condition, file: FlagFile, now: number): Row[] {
  const nothing = { flagValues: {}, flags: {}, segments: {} };
  const comparison = createComparison(
    killSubject,
    alsoDisabling(nothing, [condition]),
    publishedPartWithIds(withKillSwitch(file.rules)),
  );
  return comparison.rowsAt(now, (before, after) => before === DISABLED && after === DISABLED);
}
