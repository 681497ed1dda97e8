import { BLOCKED_FEATURES, type Catalog, KILL_SWITCH, NOTICES } from "../../core/definitions";
import { listFlagOf } from "../../core/flags";
import { noticesIn } from "../../core/notices";
import type { Definitions } from "../../sources/rules/format";
import { isBlockFlag, isEntryFlag, rolloutKeyOf } from "../flag-file/plain/compile";
import { selectFlags } from "../flag-file/selection";

interface State {
  name: string;
  /** The flag that gave it. */
  key?: string;
}

/** One thing about an install that rules decide. */
export interface Subject {
  /** The part of the rules that decides it. */
  select(definitions: Definitions): Definitions;
  stateOf(values: ReadonlyMap<string, unknown>, previous?: State): State;
}

export const DISABLED = "disabled";
export const STILL_DISABLED = `still disabled: only a true ${KILL_SWITCH} revives an install`;

/** Whether the key is this list flag, or a flag that adds to it. */
export const isPartOf = (list: string, key: string) => (listFlagOf(key) ?? key) === list;

/** Whether an install is disabled, deprecated or enabled. */
export const releaseSubject: Subject = {
  select(definitions) {
    // The shared flag has deprecations before other notices, so the entries' own flags add nothing.
    const keys = [...definitions.flags.keys()];
    const notices = keys.filter((key) => isPartOf(NOTICES, key) && !isEntryFlag(key));
    return selectFlags(definitions, [KILL_SWITCH, ...notices]);
  },
  stateOf(values, previous) {
    const enable = values.get(KILL_SWITCH);
    if (enable === false) return { name: DISABLED, key: KILL_SWITCH };
    if (enable !== true && previous?.name === DISABLED) return { name: STILL_DISABLED };
    for (const [key, value] of values) {
      const notices = isPartOf(NOTICES, key) ? noticesIn(value) : [];
      if (notices.some(({ type }) => type === "deprecation")) return { name: "deprecated", key };
    }
    return { name: "enabled" };
  },
};

/** For each feature that the files name: whether it is blocked, on, off, or left to its stage. */
export function featureSubjects(files: Definitions[], catalog: Catalog): Map<string, Subject> {
  const features = new Map<string, Set<string>>();
  function note(feature: string, key: string): void {
    features.set(feature, (features.get(feature) ?? new Set<string>()).add(key));
  }
  const byRolloutKey = new Map(
    Object.keys(catalog.features).map((feature) => [rolloutKeyOf(feature, catalog), feature]),
  );
  const hasBlockFlags = new Map(
    files.map((file) => [file, [...file.flags.keys()].some(isBlockFlag)]),
  );
  // Where features have flags of their own, the shared one only repeats them for older installs.
  const isRepeat = (file: Definitions, key: string) =>
    key === BLOCKED_FEATURES && hasBlockFlags.get(file);

  for (const file of files) {
    for (const [key, flag] of file.flags) {
      const rolledOut = byRolloutKey.get(key) ?? /^ide\.feature\.(.+)/.exec(key)?.[1];
      if (rolledOut) note(rolledOut, key);
      if (!isPartOf(BLOCKED_FEATURES, key) || isRepeat(file, key)) continue;
      for (const name of flag?.variations.flat() ?? []) {
        if (typeof name === "string") note(name, key);
      }
    }
  }

  const subjects = new Map<string, Subject>();
  for (const [feature, keys] of features) {
    const rolloutKey = rolloutKeyOf(feature, catalog);
    subjects.set(feature, {
      select: (file) =>
        selectFlags(
          file,
          [...keys].filter((key) => !isRepeat(file, key)),
        ),
      stateOf: (values) => featureState(feature, rolloutKey, values),
    });
  }
  return subjects;
}

function featureState(feature: string, rolloutKey: string, values: ReadonlyMap<string, unknown>) {
  for (const [key, value] of values) {
    const blocks =
      isPartOf(BLOCKED_FEATURES, key) && Array.isArray(value) && value.includes(feature);
    if (blocks) return { name: "blocked", key };
  }
  const value = values.get(rolloutKey);
  if (typeof value === "boolean") return { name: value ? "on" : "off", key: rolloutKey };
  return { name: "default" };
}
