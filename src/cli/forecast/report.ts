import { type Catalog, NOTICES } from "../../core/definitions";
import { sameJson } from "../../core/json";
import { noticesIn, noticeText } from "../../core/notices";
import { count, quote } from "../../core/text";
import type { Definitions } from "../../sources/rules/format";
import { isEntryFlag } from "../flag-file/plain/compile";
import { datesAhead, formatTime } from "../flag-file/time";
import { formatTable } from "../table";
import { createComparison, NO_RULES, type Row } from "./compare";
import { disablesEveryone } from "./everyone";
import { isRevival, killSubject } from "./kills";
import { featureSubjects, isPartOf, releaseSubject, type Subject } from "./subjects";

/** Each date gets a table, and nobody reads more of them than this. */
const MAX_DATES = 10;

type FeatureRow = Row & { feature?: string };
type Columns = Partial<Record<keyof FeatureRow, string>>;

const CHANGES: Columns = {
  feature: "FEATURE",
  versions: "VERSIONS",
  before: "WERE",
  after: "BECOME",
  where: "WHERE",
  entry: "BECAUSE OF",
};
const STATES: Columns = { ...CHANGES, before: undefined, after: "GET" };

/** What a publication does to installs: at once, and at the dates ahead that its rules name. */
export function forecast(
  previous: Definitions | undefined,
  next: Definitions,
  catalog: Catalog,
  now: number,
) {
  const before = previous ?? NO_RULES;
  const { release, features, datesReport } = compareFiles(before, next, catalog, now);
  const featureRows = features.flatMap(({ feature, subject, comparison }) => {
    if (sameRules(subject, before, next)) return [];
    return comparison()
      .rowsAt(now)
      .map((row) => withLoss({ ...row, feature }, catalog));
  });
  const report = [
    formatRows(release.rowsAt(now)) || "No version changes its state now.",
    formatRows(featureRows),
    ...datesReport(),
    ...killsCalledOff(release, before, next, now),
    release.isRough &&
      'A rule reads the version as text, so these ranges are rough. Ask "signalbox explain".',
    ...changedNotices(before, next),
    ...(previous ? changedEntries(previous, next) : []),
  ].filter((part) => typeof part === "string" && part !== "");
  return { report: report.map(String), disablesEveryone: disablesEveryone(next, now) };
}

/** What each version gets under these rules, and what will change at the dates ahead. */
export function describeRules(file: Definitions, catalog: Catalog, now: number): string[] {
  const { release, features, datesReport } = compareFiles(NO_RULES, file, catalog, now);
  const featureRows = features.flatMap(({ feature, comparison }) =>
    comparison()
      .rowsAt(now)
      .map((row) => ({ ...row, feature })),
  );
  const states = formatRows(
    release.rowsAt(now, () => true),
    STATES,
  );
  return [states, formatRows(featureRows, STATES), ...datesReport()].filter(Boolean);
}

function compareFiles(before: Definitions, after: Definitions, catalog: Catalog, now: number) {
  const release = createComparison(releaseSubject, before, after);
  const releaseDates = datesAhead(releaseSubject.select(after), now);
  const features = Array.from(featureSubjects([before, after], catalog), ([feature, subject]) => ({
    feature,
    subject,
    dates: datesAhead(subject.select(after), now),
    comparison: () => createComparison(subject, before, after),
  }));

  function* datesReport(): Generator<string> {
    const dates = new Set([...releaseDates, ...features.flatMap((feature) => feature.dates)]);
    const shown = chooseDates([...dates], new Set(datesAhead(before, now)));
    for (const date of shown) {
      const featureRows = features
        .filter((feature) => feature.dates.includes(date))
        .flatMap(({ feature, comparison }) =>
          comparison()
            .rowsAcross(date)
            .map((row) => withLoss({ ...row, feature }, catalog)),
        );
      const releaseRows = releaseDates.includes(date) ? release.rowsAcross(date) : [];
      const tables = [formatRows(releaseRows), formatRows(featureRows)].filter(Boolean);
      if (tables.length > 0) yield* [`From ${new Date(date).toISOString()}:`, ...tables];
    }
    const others = [...dates].filter((date) => !shown.includes(date));
    if (others.length === 0) return;
    const last = formatTime(others.reduce((a, b) => Math.max(a, b)));
    yield `The rules name ${count(others.length, "more date")}, up to ${last}. Ask "signalbox explain --at".`;
  }

  return { release, features, datesReport };
}

/** The kills that were due at a date ahead, and no longer are. No other table would show them. */
function* killsCalledOff(
  release: ReturnType<typeof createComparison>,
  before: Definitions,
  after: Definitions,
  now: number,
): Generator<string> {
  if (sameRules(killSubject, before, after)) return;
  const datesOf = (file: Definitions) => datesAhead(killSubject.select(file), now);
  const shown = new Set(release.rowsAt(now, isRevival).map((row) => row.versions + row.where));
  for (const date of chooseDates(datesOf(before), new Set(datesOf(after)))) {
    const rows = release
      .rowsAt(date + 1, isRevival)
      .filter((row) => !shown.has(row.versions + row.where));
    if (rows.length === 0) continue;
    for (const row of rows) shown.add(row.versions + row.where);
    yield `No longer disabled from ${new Date(date).toISOString()}:`;
    yield formatRows(rows, { versions: "VERSIONS", where: "WHERE" });
  }
}

/** The dates that are new in this publication come before those that were reported last time. */
function chooseDates(dates: number[], known: Set<number>): number[] {
  return dates
    .toSorted((a, b) => Number(known.has(a)) - Number(known.has(b)) || a - b)
    .slice(0, MAX_DATES)
    .sort((a, b) => a - b);
}

/** A table of the columns that are not empty. With no rows it is empty itself. */
export function formatRows(rows: FeatureRow[], columns = CHANGES): string {
  const fields = ["feature", "versions", "before", "after", "where", "entry"] as const;
  const shown = fields.filter((field) => columns[field] && rows.some((row) => row[field]));
  if (shown.length === 0) return "";
  return formatTable(
    shown.map((field) => columns[field] ?? ""),
    rows.map((row) => shown.map((field) => row[field] ?? "")),
  );
}

/** Deleting a rollout looks harmless, so the row says that it takes the feature away. */
function withLoss(row: Row & { feature: string }, { features }: Catalog): FeatureRow {
  const isOnForAll = features[row.feature]?.stage === "release";
  if (row.before !== "on" || row.after !== "default" || isOnForAll) return row;
  return { ...row, after: "default: they lose it, unless its stage or their choice has it on" };
}

function asJson({ flags, segments }: Definitions): unknown {
  const withoutIds = Array.from(flags, ([key, flag]) => {
    const rules = flag?.rules?.map((rule) => ({ ...rule, id: undefined }));
    return [key, { ...flag, rules }];
  });
  return [withoutIds, [...segments]];
}

function sameRules(subject: Subject, before: Definitions, after: Definitions): boolean {
  return sameJson(asJson(subject.select(before)), asJson(subject.select(after)));
}

function noticeTextsIn({ flags }: Definitions): Set<string> {
  const lists = [...flags].filter(([key]) => isPartOf(NOTICES, key));
  const notices = lists.flatMap(([, flag]) => flag?.variations.flatMap(noticesIn) ?? []);
  // The tables already show the notices that disable or deprecate.
  const others = notices.filter(({ disables, type }) => !disables && type !== "deprecation");
  return new Set(others.map(noticeText));
}

function changedNotices(previous: Definitions, next: Definitions): string[] {
  const before = noticeTextsIn(previous);
  const after = noticeTextsIn(next);
  return [
    ...[...after].filter((text) => !before.has(text)).map((text) => `New notice: ${quote(text)}`),
    ...[...before]
      .filter((text) => !after.has(text))
      .map((text) => `Removed notice: ${quote(text)}`),
  ];
}

function changedEntries(previous: Definitions, next: Definitions): string[] {
  return (["flags", "segments"] as const).flatMap((group) => {
    const keysOf = (file: Definitions) =>
      [...file[group].keys()].filter((key) => !isEntryFlag(key));
    const only = (file: Definitions, key: string) =>
      asJson({ ...NO_RULES, [group]: new Map([[key, file[group].get(key)]]) });
    const kept = keysOf(next).filter((key) => previous[group].has(key));
    const changes = {
      Added: keysOf(next).filter((key) => !previous[group].has(key)),
      Changed: kept.filter((key) => !sameJson(only(previous, key), only(next, key))),
      Removed: keysOf(previous).filter((key) => !next[group].has(key)),
    };
    return Object.entries(changes)
      .filter(([, keys]) => keys.length > 0)
      .map(([verb, keys]) => `${verb} ${group}: ${keys.join(", ")}`);
  });
}
