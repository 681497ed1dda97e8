import type { Answer } from "../answers";
import { sameJson } from "../json";
import { type FlagCache, mergeAnswer, type MergeOptions, toStored } from "./cache";
import type { AnswerEvent, Effect, FlagState, Transition } from "./state";
import { carryOver, markSharedValues } from "./user-flags";

type Options = Omit<MergeOptions, "types" | "seenElsewhere">;

/** Takes the values that a service evaluated, and drops those that a newer answer has overtaken. */
export function takeAnswer(state: FlagState, event: AnswerEvent, now: number): Transition {
  const isForDevice = event.context.kind === "device";
  // Nothing that was asked for one user is ever served to the next.
  if (!isForDevice && !sameJson(event.context, state.user?.context)) return { state, effects: [] };

  const isPushed = event.askedAt === undefined;
  const isOvertaken = !isPushed && event.askedAt !== state.revision;
  const answer = isOvertaken ? dropOvertakenFlags(state, event) : event.answer;
  const isIncomplete = event.kind === "patch" && state.answeredAt === undefined;
  const options: Options = {
    origin: "service",
    now,
    isPatch: event.kind === "patch" || isOvertaken,
  };

  const mustAskAgain =
    answer.size < event.answer.size || isIncomplete || (isPushed && state.user !== undefined);
  const effects: Effect[] = mustAskAgain ? [{ kind: "askAgain" }] : [];
  if (!isForDevice) return { state: mergeForUser(state, answer, options), effects };

  const merged = mergeForDevice(state, answer, options);
  const next = {
    ...merged,
    device: { ...merged.device, error: undefined },
    revision: state.revision + 1,
    answeredAt: isIncomplete ? undefined : now,
  };
  return { state: next, effects };
}

/**
 * Newer values arrived while this answer was on its way. It may still change a flag, but only where
 * its version shows that it is not the older of the two.
 */
function dropOvertakenFlags(state: FlagState, { answer, context }: AnswerEvent): Answer {
  const isForDevice = context.kind === "device";
  const own = isForDevice ? state.device.flags : userCache(state);
  const newer = [own && toStored(own), isForDevice ? state.stored?.flags : undefined];
  const entries = [...answer].filter(([key, { value, version, problem }]) =>
    newer.every((flags) => {
      const known = flags?.get(key);
      if (!flags || problem || sameJson(value, known?.value)) return true;
      return version !== undefined && version >= (known?.version ?? -Infinity);
    }),
  );
  return new Map(entries);
}

function failuresIn(answer: Answer): string[] {
  return [...answer].flatMap(([key, { problem }]) =>
    problem ? [`${key} keeps its last value: ${problem.replace(/\.$/, "")}.`] : [],
  );
}

export function mergeForDevice(state: FlagState, answer: Answer, options: Options): FlagState {
  const { device, user, types, stored } = state;
  const { flags, problems } = mergeAnswer(device.flags ?? new Map(), answer, {
    ...options,
    types,
    seenElsewhere: [stored?.flags],
  });
  const earlierProblems = options.isPatch ? device.wrongValues : [];
  const wrongValues = [...new Set([...earlierProblems, ...problems])];
  return {
    ...state,
    device: { ...device, flags, wrongValues, failedFlags: failuresIn(answer) },
    user: user?.flags ? { ...user, flags: markSharedValues(user.flags, flags) } : user,
  };
}

export function mergeForUser(state: FlagState, answer: Answer, options: Options): FlagState {
  const { device, user, types, stored } = state;
  if (!user) return state;
  // A version belongs to the flag and not to the context, so the device's can show this to be stale.
  const { flags, problems } = mergeAnswer(userCache(state) ?? new Map(), answer, {
    ...options,
    types,
    seenElsewhere: [device.flags, stored?.flags],
  });
  return {
    ...state,
    user: {
      context: user.context,
      flags: { user: flags, device: device.flags ?? new Map() },
      wrongValues: problems,
      failedFlags: failuresIn(answer),
    },
  };
}

/** The flags of whoever is signed in, and otherwise the device's. */
export function userCache({ device, user }: FlagState): FlagCache | undefined {
  return user?.flags ? carryOver(user.flags, device.flags) : device.flags;
}
