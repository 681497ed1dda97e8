import type { Answer } from "../core/answers";
import { isRecord, nestsDeeperThan } from "../core/json";
import { messageOf } from "../core/log";
import { Fault } from "../platform/fault";
import { withDeadline } from "../platform/timing";
import { type Ask, pollValues } from "./poll-values";
import { MAX_VALUE_DEPTH, REQUEST_TIMEOUT_MS } from "./request";
import { noEvents, type Source, type SourceOptions } from "./source";

/** The author's `fetchFlags`. */
export function open(options: SourceOptions): Source {
  const ask: Ask = (context, pollSignal) =>
    withDeadline(REQUEST_TIMEOUT_MS, pollSignal, async (signal) => {
      try {
        return answerIn(await options.service.fetchFlags?.(asJson(context), signal));
      } catch (error) {
        // The message reaches bug reports, and an address in it may hold a token.
        const cause = messageOf(error).replace(/https?:\/\/\S+/g, "<address>");
        throw new Fault(`fetchFlags failed: ${cause.slice(0, 200)}`, "transient");
      }
    });
  const scheduler = pollValues(options, ask);
  return {
    follow: (signal) => scheduler.run(signal),
    refresh: () => scheduler.pollNow(),
    events: noEvents,
  };
}

/** A copy, as it would be after being sent or stored. */
function asJson<T>(value: T): T {
  return JSON.parse(JSON.stringify(value)) as T;
}

function answerIn(values: unknown): Answer {
  // A `Map` or a `Response` would otherwise read as a service that has no flags.
  const isPlain = Object.prototype.toString.call(values) === "[object Object]";
  if (!isPlain || !isRecord(values) || nestsDeeperThan(values, MAX_VALUE_DEPTH)) {
    throw new Error("it must resolve to a plain object of JSON values, by flag key.");
  }
  return new Map(Object.entries(asJson(values)).map(([key, value]) => [key, { value }]));
}
