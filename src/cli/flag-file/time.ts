import type { Clause, Definitions } from "../../sources/rules/format";
import { timeOf } from "../../sources/rules/operators";
import { attributeName, deviceClausesIn } from "./selection";

const DATE_OR_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:\d\d))?$/i;

/** Reads a date, as midnight in UTC, or a time with its zone. It gives milliseconds since 1970. */
export function parseTime(text: string): number | undefined {
  const [, day, clock = "00:00", zone = "Z"] = DATE_OR_TIME.exec(text.trim()) ?? [];
  const time = Date.parse(`${day ?? ""}T${clock}${/^[+-]/.test(zone) ? zone : "Z"}`);
  if (!day || Number.isNaN(time)) return undefined;
  // `Date.parse` takes 30 February for a day in March.
  return new Date(day).toISOString().startsWith(day) ? time : undefined;
}

/** The shortest text that `parseTime` reads as this time. */
export function formatTime(time: number): string {
  return new Date(time).toISOString().replace(".000Z", "Z").replace("T00:00:00Z", "");
}

export function isTimeClause(clause: Clause): boolean {
  return attributeName(clause) === "now";
}

/** The times after `now` that a rule names, the earliest first. */
export function datesAhead(definitions: Definitions, now: number): number[] {
  const times = deviceClausesIn(definitions)
    .filter(isTimeClause)
    .flatMap(({ values }) => values.map(timeOf))
    .filter((time) => new Date(time).getTime() >= now);
  return [...new Set(times)].sort((a, b) => a - b);
}
