import type { FlagServiceAccess } from "../../control";
import type { Disposable } from "../../core/events";
import { sameStored, toStored } from "../../core/state/cache";
import type { FlagEvent, FlagState } from "../../core/state/state";

/** Calls `listener` when the device's values or their service's health change, and at each push. */
export function onFlagNews(
  store: Awaited<FlagServiceAccess["store"]>,
  listener: () => void,
): Disposable {
  let known = store.state;
  return store.onDidReduce((event) => {
    const before = known;
    known = store.state;
    // A push that changes nothing for the device may still have changed a user's values.
    if (isPush(event) || differ(before, known)) listener();
  });
}

function isPush(event: FlagEvent): boolean {
  const isAnswer = event.kind === "values" || event.kind === "patch";
  return event.kind === "ping" || (isAnswer && event.askedAt === undefined);
}

function differ(a: FlagState, b: FlagState): boolean {
  const flagsOf = ({ device }: FlagState) => device.flags && toStored(device.flags);
  const isAnswering = ({ device, answeredAt }: FlagState) =>
    !device.error && answeredAt !== undefined;
  return isAnswering(a) !== isAnswering(b) || !sameStored(flagsOf(a), flagsOf(b));
}
