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
  /** When it last answered this process, in ISO 8601. */
  answeredAt?: string;
}

export function isLive({ state }: Health): boolean {
  return state === "streaming" || state === "polling";
}
