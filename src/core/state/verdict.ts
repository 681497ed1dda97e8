import type { Rules } from "../answers";
import { KILL_SWITCH, NOTICES } from "../definitions";
import { listEntries } from "../flags";
import { fnv1a } from "../hash";
import { sameJson } from "../json";
import { noticesIn } from "../notices";
import type { Values } from "./cache";
import type { FlagState, Kill, Stored } from "./state";

export function isKilling(flags: Values): boolean {
  return flags?.get(KILL_SWITCH)?.value === false;
}

/** Whether `after` lacks a kill that `before` has, or an entry of one of these list flags. */
export function liftsAnything(before: Values, after: Values, lists: string[]): boolean {
  if (isKilling(before) && !isKilling(after)) return true;
  return lists.some((list) => {
    const kept = listEntries(after, list);
    return listEntries(before, list).some((entry) => !kept.some((same) => sameJson(same, entry)));
  });
}

/** Tells two files apart, however a host has changed their line ends. */
export function fingerprintOf({ text }: Rules): string {
  return fnv1a(text.replace(/\s/g, ""));
}

/** A kill is stored twice, in its own record and among the flags, and either one is enough. */
export function storedKill({ kill, flags }: Stored = {}): Kill | undefined {
  if (!isKilling(flags)) return kill;
  const version = flags?.get(KILL_SWITCH)?.version;
  return { notices: noticesIn(listEntries(flags, NOTICES)), version, ...kill };
}

/**
 * Decides whether this version may run. Only an explicit boolean for the device is a verdict: an
 * outage, `null` or a missing flag neither kills nor revives.
 */
export function decideVerdict(state: FlagState): FlagState {
  const { flags } = state.device;
  const killSwitch = flags?.get(KILL_SWITCH);
  // What is stored holds until this window has a verdict of its own.
  const current = state.hasOwnVerdict ? state.kill : storedKill(state.stored);

  if (typeof killSwitch?.value !== "boolean" || killSwitch.origin === "storage") {
    return { ...state, kill: current };
  }
  if (!killSwitch.value) {
    const kill = {
      notices: noticesIn(listEntries(flags, NOTICES)),
      version: killSwitch.version,
      fingerprint: state.rules && fingerprintOf(state.rules),
    };
    return { ...state, kill, hasOwnVerdict: true };
  }
  if (current && state.rules && !mayLift(state.rules, current, killSwitch.origin === "service")) {
    return { ...state, kill: current };
  }
  return { ...state, kill: undefined, hasOwnVerdict: true };
}

/**
 * A later file may lift a kill. So may the very file that brought it, when the clock has been put
 * right or the editor has been updated.
 */
function mayLift(rules: Rules, kill: Kill, isConfirmed: boolean): boolean {
  if (kill.version === undefined) return isConfirmed;
  if (kill.version !== rules.sequence) return kill.version < rules.sequence;
  return kill.fingerprint === undefined || kill.fingerprint === fingerprintOf(rules);
}
