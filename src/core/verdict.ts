import { KILL_SWITCH, NOTICES } from "./definitions";
import type { FlagValues } from "./flags";
import { type Notice, readNotices } from "./notices";

export type Verdict = { enabled: true } | { enabled: false; notices: readonly Notice[] };

/** Only an explicit boolean is a verdict: an outage or a missing flag neither kills nor revives. */
export function verdictIn(values: FlagValues | undefined): Verdict | undefined {
  const enabled = values?.get(KILL_SWITCH);
  if (typeof enabled !== "boolean") return undefined;
  return enabled ? { enabled } : { enabled, notices: noticesIn(values?.get(NOTICES)) };
}

/** For a value that `vetFlags` has passed, and so has nothing left to report. */
export function noticesIn(value: unknown): Notice[] {
  return readNotices(value, () => undefined) ?? [];
}
