import type { FlagStore } from "./flag-store";
import { noEvents, type Source } from "./source";

/** A flag service that a test plays. */
export interface FakeFlags {
  /** Changes these flags at once, and leaves the others. `undefined` removes one. */
  set(values: Record<string, unknown>): void;
  /** Begins an outage, which the next `set` ends. */
  fail(): void;
  /** The exposures and metrics that would have been sent. */
  readonly events: { kind: "exposure" | "metric"; key: string }[];
}

export function createFakeSource(store: FlagStore): { flags: FakeFlags; source: Source } {
  const { context } = store.state.device;
  const answer = new Map<string, { value: unknown }>();
  const flags: FakeFlags = {
    events: [],
    set(changes) {
      for (const [key, value] of Object.entries(changes)) {
        if (value === undefined) answer.delete(key);
        else answer.set(key, { value });
      }
      store.dispatch({ kind: "values", answer, context });
    },
    fail() {
      store.dispatch({ kind: "error", message: "The test has cut the connection.", context });
    },
  };
  const source: Source = {
    follow: () => Promise.resolve(),
    refresh: () => Promise.resolve(),
    events: { ...noEvents, record: (kind, key) => flags.events.push({ kind, key }) },
  };
  return { flags, source };
}
