import type { Log } from "../core/log";
import type { Service, SourceOption } from "../core/service";
import type { Send } from "../platform/platform";
import type { Storage } from "../platform/storage";
import type { FlagStore } from "./flag-store";

/** How long a start waits for a service's first answer. */
export const FIRST_ANSWER_MS = 2000;

/**
 * A place that flags come from. It dispatches what it gets to its store: values, a patch, rules or
 * an error. The reducer decides which of them to accept.
 */
export interface Source {
  /** Follows the service until the signal aborts. It resolves when the first request has ended. */
  follow(signal: AbortSignal): Promise<void>;
  /** Asks now, unless a `Retry-After` is in force. It never rejects. */
  refresh(): Promise<void>;
  readonly events: EventSink;
}

/** Where exposures and metrics go. */
export interface EventSink {
  record(kind: "exposure" | "metric", key: string): void;
  /** False also drops the events that are waiting to be sent. */
  allow(isAllowed: boolean): void;
  /** Sends what is waiting, and stops. */
  close(): void;
}

const ignore = () => undefined;

/** For a service that takes no events. */
export const noEvents: EventSink = { record: ignore, allow: ignore, close: ignore };

export interface SourceOptions {
  service: Service;
  store: FlagStore;
  send: Send;
  log: Log;
  /** The author's poll period. The flag `ide.global.pollSeconds` beats it. */
  periodMs?: number;
  /** Only an editor gives this. Elsewhere a source stores nothing, embeds no SDK and only polls. */
  editor?: {
    storage: Storage;
    /** Whether the first poll is made even if another window has only just fetched the rules. */
    asksFirst: boolean;
  };
  /** Whether another process is following the device's flags, so that routine polls can be skipped. */
  isFollowedElsewhere?: () => boolean;
}

/** The sources that an entry point bundles, by the option that names each. */
export type Sources = Partial<Record<SourceOption, OpenSource>>;

type OpenSource = (options: SourceOptions) => Source | Promise<Source>;
