import type { Context } from "../../core/context";
import { KILL_SWITCH } from "../../core/definitions";
import { compareVersions } from "../../core/versions";
import type { Definitions } from "../../sources/rules/format";
import { valuesFor } from "../flag-file/evaluate";
import { selectFlags } from "../flag-file/selection";
import { datesAhead } from "../flag-file/time";
import { contextFor, NO_RULES, intervalsFor } from "./compare";
import { devicesFor } from "./devices";
import { narrow, rulesWithin } from "./narrow";
import { withPercentiles } from "./shares";

/** Nothing is released below this. */
const FIRST_RELEASE = "0.0.1-0";

interface Survivor {
  rules: Definitions;
  context: Context;
}

const survives = ({ rules, context }: Survivor, now: number) =>
  valuesFor(rules, { ...context, now }).get(KILL_SWITCH) !== false;

/** Whether every version would be disabled on every device, now or at a time that a rule names. */
export function disablesEveryone(file: Definitions, now: number): boolean {
  const killSwitch = withPercentiles(selectFlags(file, [KILL_SWITCH]));
  const { intervals } = intervalsFor([killSwitch]);
  const rulesAt = narrow(killSwitch, intervals);

  /** The newest versions are tried first, since they are the likeliest to outlive the next date. */
  function findSurvivor(time: number): Survivor | undefined {
    const byInterval = rulesAt(time);
    for (const [at, interval] of [...intervals.entries()].reverse()) {
      if (compareVersions(interval.below, FIRST_RELEASE) <= 0) break;
      const rules = byInterval[at] ?? NO_RULES;
      const context = devicesFor([rules])
        .all.map((device) => contextFor(device, interval, time))
        .find((candidate) => survives({ rules, context: candidate }, time));
      if (context) return { rules: rulesWithin(killSwitch, intervals, at), context };
    }
    return undefined;
  }

  let survivor: Survivor | undefined;
  for (const time of [now, ...datesAhead(killSwitch, now).map((date) => date + 1)]) {
    if (!survivor || !survives(survivor, time)) survivor = findSurvivor(time);
    if (!survivor) return true;
  }
  return false;
}
