import { KILL_SWITCH } from "../../../core/definitions";
import type { Definitions } from "../../../sources/rules/format";
import { findBadChain } from "../references";
import { valuesFor } from "../evaluate";
import { shareADevice } from "../plain/conditions";
import { killsIn } from "../plain/entries";
import { includes } from "../plain/ranges";
import { type Condition, LIST_SECTIONS, type PlainSections } from "../plain/schema";
import { refuse, type Remark, warn } from "../remarks";
import { allFlags, type Rules } from "../rules";
import { selectFlags } from "../selection";
import { VERSION_ATTRIBUTES } from "../intervals";
import { formatTime } from "../time";

const CURE = "Name a version that works, or remove the field.";

/** Checks that `fixedIn` and `goBackTo` send nobody to a version that is disabled too. */
export function* reviewWaysOut(rules: Rules, plain: PlainSections): Generator<Remark> {
  const now = Date.now();
  const kills = killsIn(plain);
  const segments = new Map(Object.entries(rules.segments));
  const killSwitch = selectFlags({ flags: allFlags(rules), segments }, [KILL_SWITCH]);
  // Its prerequisites may form a circle, which the evaluator would follow without end.
  const canEvaluate = !findBadChain(killSwitch);

  for (const { path, field, version, entry } of waysOut(plain)) {
    const subject = `${String(path[0])}: ${field} is ${version.version}`;
    if ((entry.until ?? Infinity) <= now) continue;
    const start = Math.max(entry.from ?? now, now);
    const matching = kills.filter(
      ({ condition }) =>
        condition.versions &&
        includes(condition.versions, version) &&
        shareADevice(condition.when, entry.when) &&
        (condition.until ?? Infinity) > start &&
        (condition.from ?? -Infinity) < (entry.until ?? Infinity),
    );
    const present = matching.find(({ condition }) => (condition.from ?? -Infinity) <= start);
    const [later] = matching;
    if (present) {
      yield refuse(path, `${subject}, which "${present.name}" disables. ${CURE}`);
    } else if (canEvaluate && isDisabledBy(killSwitch, version.version, entry, start)) {
      yield refuse(path, `${subject}, which ${KILL_SWITCH} disables. ${CURE}`);
    } else if (later) {
      const date = formatTime(later.condition.from ?? now);
      yield warn(path, `${subject}, which "${later.name}" disables from ${date}.`);
    }

    const starts = entry.versions?.intervals.map(({ from }) => from.compare(version)) ?? [];
    if (present || starts.length === 0 || path[0] === "notices") continue;
    if (field === "fixedIn" && starts.every((order) => order > 0)) {
      yield warn(path, `${subject}, which is older than these versions. Is it goBackTo?`);
    } else if (field === "goBackTo" && starts.every((order) => order < 0)) {
      yield warn(path, `${subject}, which is newer than these versions. Is it fixedIn?`);
    }
  }
}

function* waysOut(plain: PlainSections) {
  for (const section of LIST_SECTIONS) {
    for (const [at, entry] of plain[section].entries()) {
      if ("lifted" in entry && entry.lifted) continue;
      for (const field of ["fixedIn", "goBackTo"] as const) {
        const version = entry[field];
        if (version) yield { path: [section, at, field], field, version, entry };
      }
    }
  }
}

/** Asks the kill switch that is written in LaunchDarkly's form about one device of the entry. */
function isDisabledBy(
  killSwitch: Definitions,
  version: string,
  { when = [] }: Condition,
  now: number,
): boolean {
  const context: Record<string, unknown> = { kind: "device", key: "signalbox-review", now };
  for (const { attribute, values } of when) context[attribute] = values?.[0];
  for (const attribute of VERSION_ATTRIBUTES) context[attribute] = version;
  return valuesFor(killSwitch, context).get(KILL_SWITCH) === false;
}
