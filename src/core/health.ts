import type { FlagState } from "./state/state";

/** How the flag service is doing. */
export interface Health {
  /**
   * - `streaming`: it answers, and changes arrive at once.
   * - `polling`: it answers, and changes wait for the next poll.
   * - `remembered`: it does not answer, and its last values hold.
   * - `unreachable`: it has never answered, and the defaults hold.
   * - `off`: the user has turned `remoteFlags` off.
   */
  state: "streaming" | "polling" | "remembered" | "unreachable" | "off" | "not_configured";
  /** What is wrong, and what to do about it. */
  message?: string;
  /** When it last answered this window, or one that shared the answer, in ISO 8601. */
  answeredAt?: string;
}

export function isLive({ state }: Health): boolean {
  return state === "streaming" || state === "polling";
}

/** The health of a service that is configured. */
export function healthOf(flagState: FlagState, isPaused = false): Health {
  const { device, user, stream, warning } = flagState;
  const time = flagState.answeredAt;
  const answeredAt = time === undefined ? undefined : new Date(time).toISOString();
  if (isPaused) return { state: "off", answeredAt };
  const error = device.error ?? user?.error;
  if (error !== undefined || answeredAt === undefined) {
    return { state: device.flags ? "remembered" : "unreachable", message: error, answeredAt };
  }
  const message = device.failedFlags[0] ?? user?.failedFlags[0] ?? warning ?? stream?.problem;
  return { state: stream?.isDelivering ? "streaming" : "polling", message, answeredAt };
}
