import type { Context } from "../../core/context";
import { toSemver } from "../../core/versions";
import type { Clause, Definitions } from "../../sources/rules/format";
import { reasonFor, valuesFor } from "../flag-file/evaluate";
import { deviceClausesIn } from "../flag-file/selection";
import {
  comparesVersions,
  describeVersions,
  isVersionClause,
  type Interval,
  intervalsAround,
  VERSION_ATTRIBUTES,
} from "../flag-file/intervals";
import { type Device, devicesFor } from "./devices";
import { narrow, type RulesByInterval } from "./narrow";
import { withPercentiles } from "./shares";
import type { Subject } from "./subjects";

/** Some installs, and their state under each of two sets of rules. */
export interface Row {
  versions: string;
  before: string;
  after: string;
  /** Which devices, or empty for all. */
  where: string;
  /** The entry that gives the state `after`, if one does. */
  entry: string;
}

type RowFilter = (before: string, after: string) => boolean;

const isChange: RowFilter = (before, after) => before !== after;

export function contextFor(device: Device, { from }: Interval, now: number): Context {
  const versions = Object.fromEntries(VERSION_ATTRIBUTES.map((attribute) => [attribute, from]));
  return {
    kind: "device",
    key: "signalbox-forecast",
    anonymous: true,
    ...device,
    ...versions,
    now,
  };
}

/** The intervals within which these rules treat every version alike. */
export function intervalsFor(files: Definitions[]) {
  const clauses = files.flatMap(deviceClausesIn).filter(isVersionClause);
  const valuesOf = (clause: Clause) =>
    clause.op === "in" || comparesVersions(clause)
      ? clause.values
      : clause.values.flatMap(versionsNear);
  return {
    intervals: intervalsAround(clauses.flatMap(valuesOf)),
    /** A rule that reads the version as text may tell the versions of one interval apart. */
    isRough: clauses.some(({ op }) => op !== "in" && !op.startsWith("semVer")),
  };
}

/** Where a rule such as `startsWith "1.4."` may begin and end. */
function versionsNear(text: unknown): string[] {
  const start = toSemver(String(text).replaceAll("\\", ""));
  const [major = 0, minor = 0] = start.split(".").map(Number);
  return [start, `${major}.${minor + 1}.0-0`, `${major + 1}.0.0-0`];
}

/** Compares two sets of rules in one subject, such as whether a version is disabled. */
export function createComparison(subject: Subject, previous: Definitions, next: Definitions) {
  const before = withPercentiles(subject.select(previous));
  const after = withPercentiles(subject.select(next));
  const { intervals, isRough } = intervalsFor([before, after]);
  const previousRules = narrow(before, intervals);
  const nextRules = narrow(after, intervals);
  const moment = (rules: RulesByInterval, now: number) => ({ byInterval: rules(now), now });

  function rowsBetween(first: Moment, second: Moment, wanted: RowFilter): Row[] {
    const runs: Run[] = [];
    let open = new Map<string, Run>();
    for (const [at, interval] of intervals.entries()) {
      const continued = new Map<string, Run>();
      for (const cells of cellsIn(subject, interval, side(first, at), side(second, at), wanted)) {
        const key = JSON.stringify(cells);
        const run = open.get(key) ?? { ...interval, cells };
        if (!open.has(key)) runs.push(run);
        run.below = interval.below;
        continued.set(key, run);
      }
      open = continued;
    }
    return runs.map((run) => ({ versions: describeVersions(run), ...run.cells }));
  }

  return {
    isRough,
    /** How the two sets of rules differ at one time. */
    rowsAt: (now: number, wanted = isChange) =>
      rowsBetween(moment(previousRules, now), moment(nextRules, now), wanted),
    /** What the next rules change by themselves, as the clock passes a time. */
    rowsAcross: (time: number) =>
      rowsBetween(moment(nextRules, time - 1), moment(nextRules, time + 1), isChange),
  };
}

type Cells = Omit<Row, "versions">;
type Run = Interval & { cells: Cells };

interface Moment {
  byInterval: Definitions[];
  now: number;
}

interface Side {
  rules: Definitions;
  now: number;
}

export const NO_RULES: Definitions = { flags: new Map(), segments: new Map() };

function side({ byInterval, now }: Moment, at: number): Side {
  return { rules: byInterval[at] ?? NO_RULES, now };
}

/** Groups the devices of one interval by what happens to them. */
function cellsIn(
  subject: Subject,
  interval: Interval,
  first: Side,
  second: Side,
  wanted: RowFilter,
) {
  const devices = devicesFor([first.rules, second.rules]);
  const groups = new Map<string, { cells: Omit<Cells, "where">; members: Device[] }>();
  for (const device of devices.all) {
    const context = contextFor(device, interval, second.now);
    const before = subject.stateOf(valuesFor(first.rules, { ...context, now: first.now }));
    const after = subject.stateOf(valuesFor(second.rules, context), before);
    if (!wanted(before.name, after.name)) continue;
    const entry = after.key ? entryBehind(second.rules, after.key, context) : "";
    const cells = { before: before.name, after: after.name, entry };
    const group = groups.get(JSON.stringify(cells)) ?? { cells, members: [] };
    group.members.push(device);
    groups.set(JSON.stringify(cells), group);
  }
  return Array.from(groups.values(), ({ cells, members }): Cells => ({
    ...cells,
    where: devices.describe(members),
  }));
}

function entryBehind(rules: Definitions, key: string, context: Context): string {
  const reason = reasonFor(rules, key, context);
  const rule = typeof reason === "number" ? rules.flags.get(key)?.rules?.[reason] : undefined;
  return rule && "id" in rule && typeof rule.id === "string" ? rule.id : "";
}
