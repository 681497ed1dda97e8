import type { Disposable, Event } from "../core/events";
import type { FlagValues } from "../core/flags";
import type { ServiceHealth } from "../core/health";

/** All that release control needs of a flag SDK. */
export interface FlagSource extends Disposable {
  /** The last whole answer, unchecked. `undefined` until there is one. */
  readonly values: FlagValues | undefined;
  readonly health: ServiceHealth;
  /** Fires when the values or the service's state change, and when the service pushes anything. */
  readonly onDidChange: Event;
  refresh(): Promise<void>;
  record(kind: "exposure" | "metric", key: string): void;
  /** False also drops the events that are waiting to be sent. */
  allowEvents(allowed: boolean): void;
}

/** For an extension with no client-side ID. It sends nothing. */
export const noFlagService: FlagSource = Object.freeze({
  values: undefined,
  health: { state: "not_configured" as const },
  onDidChange: () => ({ dispose: () => undefined }),
  refresh: () => Promise.resolve(),
  record: () => undefined,
  allowEvents: () => undefined,
  dispose: () => undefined,
});
