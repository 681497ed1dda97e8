import type { StoredFlag } from "../answers";
import { BLOCKED_FEATURES, KILL_SWITCH } from "../definitions";
import { sameJson } from "../json";
import { mergeForDevice } from "./answer";
import { outranks, sameStored, STALE_MS, toStored } from "./cache";
import { evaluateRules } from "./rules";
import type { Effect, FlagState, Stored } from "./state";
import { liftsAnything, storedKill } from "./verdict";

/** Takes what is on disk. It gives this window its values only until the service has. */
export function takeStored(state: FlagState, stored: Stored, now: number): FlagState {
  const own = state.device.flags && toStored(state.device.flags);
  const isNews = stored.flags !== undefined && !sameStored(stored.flags, own);
  const next = { ...state, stored, revision: state.revision + (isNews ? 1 : 0) };
  if (!stored.flags || !isNews || state.answeredAt !== undefined) return next;
  return evaluateRules(mergeForDevice(next, stored.flags, { origin: "storage", now }), now);
}

/**
 * What to store after a step from `before` to `after`. A window writes only news of its own, so two
 * windows that are served different values do not overwrite each other at every poll.
 */
export function storeEffects(before: FlagState, after: FlagState, now: number): Effect[] {
  const { stored } = after;
  if (!stored) return [];
  const isAnswer = after.answeredAt !== undefined && after.device.flags !== before.device.flags;
  // A kill that is found at the start is written back, which mends a record that was lost.
  const isFoundKill = !before.stored && after.kill !== undefined;
  const isNewVerdict = after.hasOwnVerdict && !sameJson(before.kill, after.kill);
  if (!isFoundKill && !isNewVerdict && !(isAnswer && isNewsToStore(before, after, now))) return [];

  // Another window's kill is removed only by a `true` that has just been served.
  const mayLift = isNewVerdict || justServedVerdict(before, after) === true;
  const kill = after.kill ?? (mayLift ? undefined : storedKill(stored));
  const next = toStore({ ...after, kill }, now);
  const isLifting = liftsAnything(stored.flags, next.flags, [BLOCKED_FEATURES]);
  return [{ kind: "store", stored: next, isLifting }];
}

function justServedVerdict(before: FlagState, after: FlagState): boolean | undefined {
  const killSwitch = after.device.flags?.get(KILL_SWITCH);
  const isNew = killSwitch !== before.device.flags?.get(KILL_SWITCH);
  return isNew && typeof killSwitch?.value === "boolean" ? killSwitch.value : undefined;
}

function isNewsToStore(before: FlagState, after: FlagState, now: number): boolean {
  const { stored, device } = after;
  if (!device.flags) return false;
  if (before.answeredAt === undefined || !before.device.flags) return true;
  if (!sameStored(toStored(before.device.flags), toStored(device.flags))) return true;
  if ([...device.flags].some(([key, own]) => outranks(own, stored?.flags?.get(key), now))) {
    return true;
  }
  if (justServedVerdict(before, after) === undefined) return false;
  // Another window may have stored the opposite verdict. With the same version, the two windows are
  // on different sides of a percentage, and neither is wrong.
  const ownVersion = device.flags.get(KILL_SWITCH)?.version;
  const otherKill = storedKill(stored);
  const otherVersion = otherKill?.version ?? stored?.flags?.get(KILL_SWITCH)?.version;
  const isDisputed = Boolean(after.kill) !== Boolean(otherKill);
  return isDisputed && (ownVersion === undefined || ownVersion !== otherVersion);
}

/** This window's flags and verdict, except where another window has stored a later version. */
function toStore(state: FlagState, now: number): Stored {
  const { stored, device } = state;
  // Values that only stored rules have given are not worth storing again.
  if (!device.flags || (state.answeredAt === undefined && !stored?.flags)) {
    return { kill: state.kill };
  }
  const flags = new Map<string, StoredFlag>(toStored(device.flags));
  let { kill } = state;
  for (const [key, other] of stored?.flags ?? []) {
    const own = flags.get(key);
    const staleMs = state.rules && own ? Infinity : STALE_MS;
    if (!outranks(other, own ?? { version: -Infinity }, now, staleMs)) continue;
    flags.set(key, other);
    if (key === KILL_SWITCH) kill = storedKill(stored);
  }
  // The kill is kept among the flags too, even when its flag has since been deleted.
  const killSwitch = flags.get(KILL_SWITCH);
  if (kill && killSwitch?.value !== false) {
    flags.set(KILL_SWITCH, { value: false, version: kill.version, at: killSwitch?.at ?? now });
  }
  // A `false` that was only remembered must not bring back a kill that another window has lifted.
  if (!kill && killSwitch?.value === false) flags.delete(KILL_SWITCH);
  return { flags, kill };
}
