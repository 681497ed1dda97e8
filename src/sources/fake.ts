import { Emitter } from "../core/events";
import type { FlagValues } from "../core/flags";
import { afterFailure, afterSuccess, type ServiceHealth } from "../core/health";
import type { FlagSource } from "./source";

/** A flag service that a test plays. */
export interface FakeFlags {
  /** Changes these flags at once, and leaves the others. `undefined` removes one. */
  set(values: Record<string, unknown>): void;
  /** Begins an outage, which the next `set` ends. */
  fail(): void;
  /** The exposures and metrics that would have been sent. */
  readonly events: { kind: "exposure" | "metric"; key: string }[];
}

export function createFakeSource(): FakeFlags & FlagSource {
  const changed = new Emitter();
  const events: FakeFlags["events"] = [];
  let values: FlagValues | undefined;
  let health: ServiceHealth = { state: "unreachable" };
  return {
    events,
    get values() {
      return values;
    },
    get health() {
      return health;
    },
    onDidChange: changed.event,
    set(changes) {
      const merged = new Map([...(values ?? []), ...Object.entries(changes)]);
      values = new Map([...merged].filter(([, value]) => value !== undefined));
      health = afterSuccess(new Date());
      changed.fire();
    },
    fail() {
      health = afterFailure(health, "The test has cut the connection.");
      changed.fire();
    },
    record: (kind, key) => events.push({ kind, key }),
    refresh: () => Promise.resolve(),
    allowEvents: () => undefined,
    dispose: () => undefined,
  };
}
