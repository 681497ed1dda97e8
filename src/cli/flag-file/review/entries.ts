import { BLOCKED_FEATURES, type Catalog, KILL_SWITCH, NOTICES } from "../../../core/definitions";
import { quote } from "../../../core/text";
import { attributeMeant } from "../attributes";
import { rolloutKeyOf } from "../plain/compile";
import { alternativesOf } from "../plain/conditions";
import { killsIn, linesOf, noticesOf } from "../plain/entries";
import { hasUpperBound } from "../plain/ranges";
import { type Condition, LIST_SECTIONS, type PlainSections } from "../plain/schema";
import { type Path, refuse, type Remark, warn } from "../remarks";
import { isForClients, type Rules } from "../rules";
import { warningAboutSpelling } from "./clauses";
import { unreachedRules } from "./unreached";
import { reviewWaysOut } from "./ways-out";

/** Finds what is wrong or doubtful in the plain sections, beyond any single field. */
export function* reviewEntries(
  rules: Rules,
  plain: PlainSections,
  catalog: Catalog,
): Generator<Remark> {
  for (const section of LIST_SECTIONS) {
    for (const [at, entry] of plain[section].entries()) {
      yield* reviewCondition([section, at], entry);
    }
  }
  for (const [at, { from, until, disableOn }] of plain.deprecate.entries()) {
    if (disableOn === undefined) continue;
    if (disableOn >= (from ?? -Infinity) && disableOn < (until ?? Infinity)) continue;
    const message = "disableOn is not between from and until. Change one of the dates.";
    yield refuse(["deprecate", at, "disableOn"], `deprecate: ${message}`);
  }
  for (const { path, name, condition } of killsIn(plain)) {
    if (!condition.versions || hasUpperBound(condition.versions)) continue;
    const message = "has no upper bound, so it would disable the fix too. End the range with a <.";
    yield warn([...path, "versions"], `${name} ${message}`);
  }
  for (const feature of Object.keys(plain.features)) yield* reviewFeature(plain, feature, catalog);
  yield* reviewWaysOut(rules, plain);
  yield* reviewSharedFlags(rules, plain, catalog);
}

function* reviewCondition(path: Path, { when = [], from, until }: Condition): Generator<Remark> {
  const section = String(path[0]);
  if (from !== undefined && until !== undefined && until <= from) {
    const message = "until is not after from, so the entry never applies. Change one of them.";
    yield refuse([...path, "until"], `${section}: ${message}`);
  }
  for (const { field, attribute, values = [] } of when) {
    const here = [...path, "when", field];
    const meant = attribute === "platform" ? "os" : attributeMeant(attribute);
    if (meant) {
      yield warn(here, `${section}: a device has no attribute ${quote(field)}. Is it ${meant}?`);
    } else if (attribute === "email" || attribute === "organization") {
      yield warn(here, `${section}: when reads the device, and never a user's ${attribute}.`);
    }
    for (const value of values) {
      const warning = warningAboutSpelling(attribute, value);
      if (warning) yield warn(here, `${section}: ${warning}.`);
    }
  }
}

function* reviewFeature(plain: PlainSections, feature: string, catalog: Catalog) {
  const lines = linesOf(plain, feature);
  const rules = lines.flatMap((line) =>
    alternativesOf(line.condition).map((clauses) => ({ line, clauses })),
  );
  const unreached = new Set(unreachedRules(rules));
  const reached = new Set(rules.filter((_, at) => !unreached.has(at)).map(({ line }) => line));
  for (const line of lines) {
    const { path, name, condition, value } = line;
    yield* reviewCondition(path, condition);
    if (!reached.has(line)) {
      const cause = "an earlier line matches wherever it does, and only the first counts";
      yield warn(path, `${name} is never reached: ${cause}. Move it up.`);
    }
    if (typeof value === "object" && catalog.features[feature]?.stage === "release") {
      const cause = "the feature is at the stage release, so the other installs have it on too";
      yield warn(path, `${name} changes nothing: ${cause}. To hold it back, write off.`);
    }
  }
}

/** Entries come before a flag's own rules, but nothing can come before its prerequisites. */
function* reviewSharedFlags(rules: Rules, plain: PlainSections, catalog: Catalog) {
  const kills = killsIn(plain);
  const hasBlocks = Object.values(plain.features).some((lines) =>
    lines.some(({ is }) => is === "blocked"),
  );
  const keys = Object.keys(plain.features).map((feature) => rolloutKeyOf(feature, catalog));
  if (kills.length > 0) keys.push(KILL_SWITCH);
  if (kills.length > 0 || noticesOf(plain).length > 0) keys.push(NOTICES);
  if (hasBlocks) keys.push(BLOCKED_FEATURES);
  for (const key of keys) {
    const flag = rules.flags[key];
    if (flag?.prerequisites.length) {
      const message = "its prerequisites would overrule the plain sections. Use a segment instead.";
      yield refuse(["flags", key, "prerequisites"], `${key}: ${message}`);
    } else if (flag && !isForClients(flag)) {
      const message = "the plain sections need this flag to reach clients. Remove it from flags.";
      yield refuse(["flags", key], `${key}: ${message}`);
    }
  }
}
