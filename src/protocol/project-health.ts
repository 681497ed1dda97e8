import { type Health, isLive } from "../core/health";

export const projectStates = ["not_configured", "live", "stale", "unreachable"] as const;

/** `stale` has answered this process before; `unreachable` never has. */
export interface ProjectHealth {
  state: (typeof projectStates)[number];
  last_success?: string;
  last_error?: string;
}

export function projectHealth(health: Health): ProjectHealth {
  const { state, answeredAt: last_success, message: last_error } = health;
  if (state === "not_configured" || state === "off") return { state: "not_configured" };
  const failing = last_success ? "stale" : "unreachable";
  return { state: isLive(health) ? "live" : failing, last_success, last_error };
}
