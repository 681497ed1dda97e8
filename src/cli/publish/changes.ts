import { KILL_SWITCH, NOTICES } from "../../core/definitions";
import { sameJson } from "../../core/json";
import { evaluateRules } from "../../sources/rules/evaluate";
import type { RulesFile } from "../../sources/rules/file";
import { type Outcome, outcomeOf } from "../outcome";
import { formatTable } from "../table";
import { type Installs, installsFor } from "./installs";
import { withNeeds } from "../flag-file/selection";
import { describeStretch, type Stretch } from "./versions";

/** What an install gets, and whether that is by an explicit value of the kill switch. */
interface Fate {
  outcome: Outcome;
  isExplicit: boolean;
}

/** For each stretch of versions, the fate of each install. */
type Fates = Fate[][];

const controlPart = (file: RulesFile): RulesFile => ({
  ...file,
  ...withNeeds(file, [KILL_SWITCH, NOTICES]),
});

function fatesUnder(file: RulesFile | undefined, installs: Installs, now: number): Fates {
  return installs.stretches.map(({ sample }) =>
    installs.at(sample, now).map((context) => {
      const answer = file && evaluateRules(file, context);
      const enable = answer?.get(KILL_SWITCH)?.value;
      return {
        outcome: outcomeOf(enable, answer?.get(NOTICES)?.value),
        isExplicit: typeof enable === "boolean",
      };
    }),
  );
}

/** What a publication does to installs: at once, and at each time ahead that its rules name. */
export function forecast(previous: RulesFile | undefined, next: RulesFile, now: number) {
  const [before, after] = [previous && controlPart(previous), controlPart(next)];
  const installs = installsFor(before ? [before, after] : [after], now);
  const report: string[] = [];
  let disablesEveryone = false;
  let was = fatesUnder(before, installs, now);
  for (const time of [now, ...installs.turns]) {
    const fates = fatesUnder(after, installs, time + 1);
    disablesEveryone ||= fates.flat().every(({ outcome }) => outcome === "disabled");
    const rows = changedRows(installs.stretches, was, fates);
    if (rows.length > 0) {
      if (time !== now) report.push(`From ${new Date(time).toISOString()}:`);
      report.push(formatTable(["VERSIONS", "WERE", "BECOME"], rows));
    } else if (time === now) report.push("No version changes its state now.");
    was = fates;
  }
  if (installs.isRough) {
    report.push(
      'A rule reads the version as text, so these ranges are rough. Ask "signalbox explain".',
    );
  }
  if (previous) report.push(...changedEntries(previous, next));
  return { report, disablesEveryone };
}

function changedRows(stretches: Stretch[], before: Fates, after: Fates): string[][] {
  const runs: (Stretch & { cells: string[] })[] = [];
  for (const [at, stretch] of stretches.entries()) {
    const cells = changeOf(before[at] ?? [], after[at] ?? []);
    const last = runs.at(-1);
    if (last && sameJson(last.cells, cells)) last.to = stretch.to;
    else runs.push({ ...stretch, cells });
  }
  return runs
    .filter(({ cells }) => cells.length > 0)
    .map((run) => [describeStretch(run), ...run.cells]);
}

function changeOf(before: Fate[], after: Fate[]): string[] {
  if (after.some((fate, at) => !fate.isExplicit && before[at]?.outcome === "disabled")) {
    return [summary(before), `still disabled: only a true ${KILL_SWITCH} revives an install`];
  }
  const isSame = after.every(({ outcome }, at) => outcome === before[at]?.outcome);
  return isSame ? [] : [summary(before), summary(after)];
}

function summary(fates: Fate[]): string {
  const found = (["disabled", "deprecated", "enabled"] as const).filter((outcome) =>
    fates.some((fate) => fate.outcome === outcome),
  );
  return found.map((outcome) => (found.length > 1 ? `some ${outcome}` : outcome)).join(", ");
}

function changedEntries(previous: RulesFile, next: RulesFile): string[] {
  return (["flags", "segments"] as const).flatMap((group) => {
    const [before, after] = [previous[group], next[group]];
    const kept = [...after.keys()].filter((key) => before.has(key));
    return Object.entries({
      Added: [...after.keys()].filter((key) => !before.has(key)),
      Changed: kept.filter((key) => !sameJson(before.get(key), after.get(key))),
      Removed: [...before.keys()].filter((key) => !after.has(key)),
    }).flatMap(([verb, keys]) => (keys.length > 0 ? [`${verb} ${group}: ${keys.join(", ")}`] : []));
  });
}
