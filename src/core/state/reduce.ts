import { type Context, userKeyOf } from "../context";
import { sameJson } from "../json";
import { mergeForDevice, takeAnswer } from "./answer";
import { evaluateRules, takeRules, takeTick } from "./rules";
import { type FlagEvent, type FlagState, noAnswers, type Transition } from "./state";
import { storeEffects, takeStored } from "./stored";
import { decideVerdict } from "./verdict";

/**
 * The one function that changes what is known of a flag service. It applies the event, decides the
 * verdict, and says what should be asked or stored.
 */
export function reduce(state: FlagState, event: FlagEvent, now: number): Transition {
  const applied = apply(state, event, now);
  const next = decideVerdict(applied.state);
  return { state: next, effects: [...applied.effects, ...storeEffects(state, next, now)] };
}

function apply(state: FlagState, event: FlagEvent, now: number): Transition {
  switch (event.kind) {
    case "values":
    case "patch":
      return takeAnswer(state, event, now);
    case "rules":
      return takeRules(state, event, now);
    case "tick":
      return takeTick(state, now);
    case "user":
      return takeUser(state, event.context, now);
    case "ping":
      return { state, effects: [{ kind: "askAgain" }] };
    case "stored":
      return withNoEffect(takeStored(state, event.stored, now));
    case "shared":
      return withNoEffect(mergeForDevice(state, event.flags, { origin: "service", now }));
    case "error":
      return withNoEffect(takeError(state, event.message, event.context));
    case "stream":
      return withNoEffect({ ...state, stream: event.status });
    case "warning":
      return withNoEffect({ ...state, warning: event.message });
  }
}

function withNoEffect(state: FlagState): Transition {
  return { state, effects: [] };
}

/** An error changes no value. */
function takeError(state: FlagState, error: string, context: Context): FlagState {
  const { device, user } = state;
  if (context.kind === "device") return { ...state, device: { ...device, error } };
  return user && sameJson(context, user.context) ? { ...state, user: { ...user, error } } : state;
}

/** A user's values go at sign-out. If only an attribute changes, they hold until the next answer. */
function takeUser(state: FlagState, context: Context | undefined, now: number): Transition {
  const before = state.user;
  if (sameJson(context, before?.context)) return withNoEffect(state);
  const isSameUser = before && context && userKeyOf(context) === userKeyOf(before.context);
  const user = context && (isSameUser ? { ...before, context } : noAnswers(context));
  return { state: evaluateRules({ ...state, user }, now), effects: [{ kind: "askForUser" }] };
}
