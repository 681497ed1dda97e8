import type { Answer, Rules } from "../answers";
import { type Context, EXTENSION_VERSION, withTime } from "../context";
import { BLOCKED_FEATURES, KILL_SWITCH, NOTICES } from "../definitions";
import { listFlagOf } from "../flags";
import { mergeForDevice, mergeForUser } from "./answer";
import { advance, CLOCK_TOLERANCE_MS, clockOf, offsetOf } from "./clock";
import type { Effect, FlagState, RulesEvent, Transition } from "./state";
import { fingerprintOf, isKilling, liftsAnything } from "./verdict";

const OLDER_FILE =
  "The rules file has an earlier sequence than one that was accepted. A cache may be stale. To roll back, publish again.";
const TIED_FILE =
  "The rules file has the same sequence as another that was accepted, and so lifts nothing. Publish it again.";

/** A file that disables the lowest and the highest of versions leaves no version to update to. */
const EXTREME_VERSIONS = ["0.0.1", "999999999.0.0"];

/** Accepts a rules file, unless it is older than the one in force. */
export function takeRules(state: FlagState, { rules, from }: RulesEvent, now: number): Transition {
  const held = state.rules;
  if (held && rules.sequence < held.sequence) {
    if (from === "service") return refuse(state, OLDER_FILE);
    // Two windows wrote at once, and the older file was written last.
    return { state, effects: [{ kind: "storeRules", rules: held, isLifting: false }] };
  }

  const clock = clockOf(rules);
  const ignoresStoredKill = from === "storage" && isUpdateFromKillOfAll(state, rules, now);
  const accepted = { ...state, rules, clock, ignoresStoredKill };
  const next = evaluateRules(from === "storage" ? accepted : confirm(accepted, rules), now);

  const isTie = rules.sequence === held?.sequence && rules.text !== held.text;
  if (isTie && fingerprintOf(rules) !== fingerprintOf(held) && !mayWinTie(state, next)) {
    return from === "service" ? refuse(state, TIED_FILE) : { state, effects: [] };
  }

  const clockChange = held ? offsetOf(clock) - offsetOf(clockOf(held)) : 0;
  const isNews =
    rules.text !== held?.text ||
    Math.abs(clockChange) > CLOCK_TOLERANCE_MS ||
    (isDueAtFetch(state, rules) && !isDueAtFetch(state, held));
  const isLifting = liftsAnything(state.device.flags, next.device.flags, [BLOCKED_FEATURES]);
  const effects: Effect[] =
    from === "service" && isNews ? [{ kind: "storeRules", rules, isLifting }] : [];
  return { state: next, effects };
}

/**
 * Whether a scheduled kill was due by the host's time. The file is then stored with that time, so
 * that a clock which is put back cannot undo the kill.
 */
function isDueAtFetch({ device }: FlagState, rules: Rules): boolean {
  if (!rules.usesTime || rules.hostTime === undefined) return false;
  return isKilling(rules.evaluate(withTime(device.context, rules.hostTime)));
}

function refuse(state: FlagState, error: string): Transition {
  return { state: { ...state, device: { ...state.device, error } }, effects: [] };
}

function confirm(state: FlagState, { fetchedAt }: Rules): FlagState {
  return { ...state, answeredAt: fetchedAt, device: { ...state.device, error: undefined } };
}

/** Of two files with one sequence, nobody can tell which was meant. The stricter one holds. */
function mayWinTie({ device: before }: FlagState, { device: after }: FlagState): boolean {
  const addsKill = isKilling(after.flags) && !isKilling(before.flags);
  return addsKill || !liftsAnything(before.flags, after.flags, [BLOCKED_FEATURES, NOTICES]);
}

/**
 * Whether an earlier version stored a kill of every version, and this one has never been judged.
 * The user has then updated to escape that kill, and it is not held against them until the host
 * serves it again.
 */
function isUpdateFromKillOfAll({ device, stored }: FlagState, rules: Rules, now: number): boolean {
  if (stored?.flags ?? stored?.kill) return false;
  const ownVersion = device.context[EXTENSION_VERSION];
  if (rules.fetchedBy === ownVersion) return false;
  const { time } = advance(clockOf(rules), now);
  return [ownVersion, ...EXTREME_VERSIONS].every((version) =>
    isKilling(rules.evaluate(withTime({ ...device.context, [EXTENSION_VERSION]: version }, time))),
  );
}

/** The notices go with the kill, since they would say that this version is disabled. */
function withoutKill(answer: Answer): Answer {
  const isPartOfKill = (key: string) => [KILL_SWITCH, NOTICES].includes(listFlagOf(key) ?? key);
  return new Map([...answer].filter(([key]) => !isPartOfKill(key)));
}

/** Evaluates the rules in force, if there are any, for the device and for the user. */
export function evaluateRules(state: FlagState, now: number): FlagState {
  const { rules, device, user } = state;
  if (!rules || !state.clock) return state;
  const clock = advance(state.clock, now);
  // A clock that is put back cannot undo what was already due when the file was fetched.
  const time = Math.max(clock.time, rules.hostTime ?? -Infinity);
  const evaluate = (context: Context) => {
    const answer = rules.evaluate(withTime(context, time));
    return state.ignoresStoredKill ? withoutKill(answer) : answer;
  };
  const options = {
    origin: state.answeredAt === undefined ? "storedRules" : "service",
    now,
    servedAt: rules.fetchedAt,
    // A sequence never starts again, so a lower one is stale for ever.
    staleMs: Infinity,
  } as const;
  const next = mergeForDevice({ ...state, clock }, evaluate(device.context), options);
  return user ? mergeForUser(next, evaluate(user.context), options) : next;
}

/** Follows the rules that read the time. */
export function takeTick(state: FlagState, now: number): Transition {
  if (!state.rules?.usesTime || !state.clock) return { state, effects: [] };
  const hasJumped = now - state.clock.localTime > CLOCK_TOLERANCE_MS;
  if (!hasJumped) return { state: evaluateRules(state, now), effects: [] };
  // The machine has slept, or its clock has gone wrong. The host has a minute to say which.
  const clock = advance(state.clock, now);
  return { state: { ...state, clock }, effects: [{ kind: "askAgain" }] };
}
