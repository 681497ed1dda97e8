import { Emitter } from "../core/events";
import { Fault } from "../platform/fault";
import type { News, Source } from "./source";

/** A flag service that a test plays. */
export interface FakeFlags {
  /** Changes these flags at once, and leaves the others. `undefined` removes one. */
  set(values: Record<string, unknown>): void;
  /** Begins an outage, which the next `set` ends. */
  fail(): void;
  /** The exposures and metrics that would have been sent. */
  readonly events: { kind: "exposure" | "metric"; key: string }[];
}

export function createFakeSource(): FakeFlags & Source {
  const news = new Emitter<News>();
  const events: FakeFlags["events"] = [];
  const answer = new Map<string, { value: unknown }>();
  return {
    events,
    onNews: news.event,
    record: (kind, key) => events.push({ kind, key }),
    set(changes) {
      for (const [key, value] of Object.entries(changes)) {
        if (value === undefined) answer.delete(key);
        else answer.set(key, { value });
      }
      news.fire({ kind: "answer", answer });
    },
    fail() {
      const fault = new Fault("The test has cut the connection.", "transient");
      news.fire({ kind: "fault", fault });
    },
  };
}
