export const serviceStates = ["not_configured", "live", "stale", "unreachable"] as const;

/** How a flag service is doing. `stale` has answered before; `unreachable` never has. */
export interface ServiceHealth {
  state: (typeof serviceStates)[number];
  last_success?: string;
  last_error?: string;
}

export function afterSuccess(time: Date): ServiceHealth {
  return { state: "live", last_success: time.toISOString() };
}

export function afterFailure({ last_success }: ServiceHealth, cause: string): ServiceHealth {
  return { state: last_success ? "stale" : "unreachable", last_success, last_error: cause };
}
