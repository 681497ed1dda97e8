import type { Answer } from "../core/answers";
import type { Context } from "../core/context";
import type { Event } from "../core/events";
import type { Log } from "../core/log";
import type { Service } from "../core/service";
import { Fault } from "../platform/fault";
import type { Send } from "../platform/platform";
import type { Storage } from "../platform/storage";

export const MAX_REPLY_BYTES = 8 * 1024 * 1024;
export const MAX_VALUE_DEPTH = 100;

/** What a source learns of the device without being asked. */
export type News =
  | { kind: "answer" | "patch"; answer: Answer }
  /** Something has changed: ask. */
  | { kind: "ping" }
  /** `evaluate` may give other values now: for the time, or for a copy that another window was served. */
  | { kind: "rules"; isServed?: boolean }
  | { kind: "fault"; fault: Fault }
  /** Something is wrong, though the flags are not affected. */
  | { kind: "warning"; message: string };

/** Server-sent events. */
export interface Stream {
  url: string;
  /** Throws a `Fault` to drop the connection. */
  read(name: string, data: string): News | undefined;
}

/**
 * A place that flags come from. It knows its protocol and nothing else: when to ask, when to try
 * again, what to believe and how it is doing are the `Follower`'s.
 */
export interface Source {
  /**
   * Asks once, and rejects with a `Fault`. A source that has `evaluate` fetches its rules, and gives
   * nothing. A source with no `poll` only brings news.
   */
  poll?(context: Context, signal: AbortSignal): Promise<Answer | undefined>;
  /** Asked at the start, and after each poll. */
  stream?(device: Context): Promise<Stream | undefined>;
  onNews?: Event<News>;
  /** Answers with no request, for a source that holds the rules. */
  evaluate?(context: Context): Answer | undefined;
  /** When any window last fetched what `evaluate` holds. */
  fetchedAt?(): number | undefined;
  /** Between polls, unless the author says otherwise. The default is a minute. */
  periodMs?: number;
  /** How long a lower version is taken for a cache that lags. The default is five minutes. */
  staleForMs?: number;
  /** Sends an event, for a service that takes them. */
  record?(kind: "exposure" | "metric", key: string): void;
  /** False also drops the events that are waiting to be sent. */
  allowEvents?(allowed: boolean): void;
  dispose?(): void;
}

/** What a source is opened with. */
export interface Surroundings {
  send: Send;
  log: Log;
  /** Only in an editor. Elsewhere a source stores nothing and embeds no SDK. */
  storage?: Storage;
  /** Asks the service to say why each flag has its value, where it can. */
  withReasons?: boolean;
}

/** Gives `undefined` if the service names no source. */
export type OpenSource = (
  service: Service,
  surroundings: Surroundings,
) => Promise<Source | undefined>;

/** For a 200 whose body is something else. It quotes none of it. */
export function unexpectedReply(text: string, expected: string): Fault {
  const found = /^\s*</.test(text) ? "a web page, perhaps a login page" : `not ${expected}`;
  return new Fault(`The reply is ${found}.`, "lasting");
}
