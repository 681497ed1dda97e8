import type { Answer, Rules, StoredFlags } from "../answers";
import type { Context } from "../context";
import type { Catalog } from "../definitions";
import { flagTypesOf, type FlagTypes } from "../flags";
import type { Notice } from "../notices";
import type { CachedFlag, FlagCache } from "./cache";
import type { Clock } from "./clock";
import type { UserFlags } from "./user-flags";

/** The verdict that this version is disabled. An enabled version has none. */
export interface Kill {
  readonly notices: readonly Notice[];
  /** The kill switch's version, which for a rules file is its sequence. */
  readonly version?: number;
  /** A hash of the rules file that gave the verdict. */
  readonly fingerprint?: string;
}

/** What an earlier run, or another window of this kind, has stored for this version. */
export interface Stored {
  readonly flags?: StoredFlags;
  readonly kill?: Kill;
}

export interface StreamStatus {
  /** Only an event proves this, since a proxy may let a stream open and then buffer it. */
  readonly isDelivering: boolean;
  readonly problem?: string;
}

/** What is known of one service, for one context. */
interface Answers {
  readonly context: Context;
  /** Why the last request failed, if it did. */
  readonly error?: string;
  /** The values in the last answer that have the wrong type. */
  readonly wrongValues: readonly string[];
  /** The flags in the last answer that the source could not evaluate. */
  readonly failedFlags: readonly string[];
}

/** Everything that is known of one flag service. Only `reduce` makes the next one. */
export interface FlagState {
  readonly types: FlagTypes;
  /** `flags` is absent until something has been served or remembered. */
  readonly device: Answers & { readonly flags?: FlagCache };
  /** Whoever is signed in. None of this is ever stored. */
  readonly user?: Answers & { readonly flags?: UserFlags<CachedFlag> };

  /** Counts the answers that have arrived. A request notes it, to tell if it was overtaken. */
  readonly revision: number;
  /** When the service last answered, in milliseconds since 1970. */
  readonly answeredAt?: number;
  readonly stream?: StreamStatus;
  /** Something that is wrong with the service, though the flags are not affected. */
  readonly warning?: string;

  /** The newest rules file that has been accepted, where the source is one. */
  readonly rules?: Rules;
  readonly clock?: Clock;
  /** Whether `rules` kills every version, and is not held against this newly installed one. */
  readonly ignoresStoredKill?: boolean;

  readonly stored?: Stored;
  readonly kill?: Kill;
  /** Whether `kill` is this window's own verdict, and no longer follows the stored one. */
  readonly hasOwnVerdict: boolean;
}

export interface AnswerEvent {
  /** `values` is every flag, and `patch` is only those that changed. */
  kind: "values" | "patch";
  answer: Answer;
  /** Whom it was asked for. */
  context: Context;
  /** The state's revision when it was asked for. An answer that was pushed has none. */
  askedAt?: number;
}

export interface RulesEvent {
  kind: "rules";
  rules: Rules;
  /** `window` is a copy that another window has just fetched, and `storage` one of any age. */
  from: "service" | "window" | "storage";
}

export type FlagEvent =
  | AnswerEvent
  | RulesEvent
  | { kind: "error"; message: string; context: Context }
  /** The service says that something has changed. */
  | { kind: "ping" }
  | { kind: "stream"; status: StreamStatus | undefined }
  | { kind: "warning"; message: string }
  | { kind: "stored"; stored: Stored }
  /** The device's current values, from another process that the service is answering. */
  | { kind: "shared"; flags: StoredFlags }
  | { kind: "user"; context: Context | undefined }
  /** A minute has passed. */
  | { kind: "tick" };

/**
 * What the reducer wants done. With `isLifting`, the old record holds a kill or a block that no
 * longer applies, and so must be deleted if it cannot be replaced.
 */
export type Effect =
  | { kind: "askAgain" }
  /** The user has changed, so a request that is under way is of no use. */
  | { kind: "askForUser" }
  | { kind: "store"; stored: Stored; isLifting: boolean }
  | { kind: "storeRules"; rules: Rules; isLifting: boolean };

export interface Transition {
  state: FlagState;
  effects: Effect[];
}

export function noAnswers(context: Context): Answers {
  return { context, wrongValues: [], failedFlags: [] };
}

export function initialState(catalog: Catalog, device: Context): FlagState {
  return {
    types: flagTypesOf(catalog),
    device: noAnswers(device),
    revision: 0,
    hasOwnVerdict: false,
  };
}
