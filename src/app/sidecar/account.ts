import type { KnownConnection } from "../connections/connections";

/** Whether a Confluent Cloud connection has a user, or has not yet had the chance to show one. */
export function maySignIn(connections: readonly KnownConnection[]): boolean {
  return connections.some(({ type, status, problem }) => {
    if (type !== "CCLOUD" || problem !== undefined) return false;
    const { state, user, errors, message } = status?.ccloud ?? { state: "ATTEMPTING" };
    const isPaused = state === "NONE" && message !== undefined;
    const isTransient = Object.values(errors ?? {}).some((error) => error.is_transient);
    const isSignedIn = state === "SUCCESS" && user !== undefined;
    return state === "ATTEMPTING" || isSignedIn || isPaused || isTransient;
  });
}
