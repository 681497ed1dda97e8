import type { Rules } from "../answers";

/** A clock that is nearer than this to the host's is taken to be right. */
export const CLOCK_TOLERANCE_MS = 60 * 60_000;

/** A change smaller than this is a clock being trimmed, and not one being put right. */
const DRIFT_MS = 5 * 60_000;

/** The time that rules are evaluated with. */
export interface Clock {
  readonly time: number;
  /** What this machine's clock said at that time. */
  readonly localTime: number;
}

export function clockOf({ fetchedAt, hostTime }: Rules): Clock {
  const isWrong = hostTime !== undefined && Math.abs(hostTime - fetchedAt) > CLOCK_TOLERANCE_MS;
  return { time: isWrong ? hostTime : fetchedAt, localTime: fetchedAt };
}

export function offsetOf({ time, localTime }: Clock): number {
  return time - localTime;
}

/** Carries the host's time forward, until this machine's clock is put right. */
export function advance(clock: Clock, now: number): Clock {
  const offset = offsetOf(clock);
  const elapsed = now - clock.localTime;
  const wasPutRight = offset < 0 ? elapsed < -DRIFT_MS : elapsed > offset - DRIFT_MS;
  return { time: wasPutRight ? now : now + offset, localTime: now };
}
