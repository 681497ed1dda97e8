import type { Evaluation, StoredFlag, StoredFlags } from "../answers";
import { checkValue, type FlagTypes } from "../flags";
import { sameJson } from "../json";

/** For this long after a version was seen, a lower one is taken to come from a cache that lags. */
export const STALE_MS = 5 * 60_000;

export interface CachedFlag {
  /** The checked and frozen value. `undefined` means the default. */
  readonly value?: unknown;
  /** The value as it was served, which is what gets stored. */
  readonly served?: unknown;
  readonly version?: number;
  readonly at: number;
  /** `storedRules` is a value evaluated from a stored file that the host has not yet confirmed. */
  readonly origin: "service" | "storedRules" | "storage";
  readonly details?: object;
}

/** The last good value of each flag, for one context. */
export type FlagCache = ReadonlyMap<string, CachedFlag>;

type Versions = ReadonlyMap<string, { version?: number; at: number }>;

export interface MergeOptions {
  types: FlagTypes;
  origin: CachedFlag["origin"];
  now: number;
  /** When the answer was served, if that was not now. */
  servedAt?: number;
  /** A patch leaves out what has not changed, and a whole answer leaves out what is gone. */
  isPatch?: boolean;
  /** How long a version outranks a lower one. The default is `STALE_MS`. */
  staleMs?: number;
  /** Versions that were seen elsewhere: by another window, or for another context. */
  seenElsewhere?: (Versions | undefined)[];
}

function isWithin(ms: number, at: number, now: number): boolean {
  // The clock may have been put back, so `at` can lie in the future.
  return Math.abs(now - at) < ms;
}

/** Whether `seen` shows `other` to be stale. */
export function outranks(
  seen: { version?: number; at: number } | undefined,
  other: { version?: number } | undefined,
  now: number,
  staleMs = STALE_MS,
): boolean {
  if (seen?.version === undefined || other?.version === undefined) return false;
  return seen.version > other.version && isWithin(staleMs, seen.at, now);
}

/**
 * Merges an answer into the cache. This is where a stale value, one with a lower version than was
 * seen, is dropped. A flag that is stale, has the wrong type, or could not be evaluated keeps its
 * last good value.
 */
export function mergeAnswer(
  before: FlagCache,
  answer: ReadonlyMap<string, Evaluation & { at?: number }>,
  options: MergeOptions,
): { flags: FlagCache; problems: string[] } {
  const { types, origin, now, servedAt = now, staleMs, seenElsewhere = [] } = options;
  const flags = new Map(before);
  const problems: string[] = [];
  const seen = [before, ...seenElsewhere];
  let isLagging = false;

  for (const [key, evaluation] of answer) {
    if (seen.some((versions) => outranks(versions?.get(key), evaluation, now, staleMs))) {
      isLagging = true;
      continue;
    }
    if (evaluation.problem) continue;
    const { value: served, version, details, at = servedAt } = evaluation;
    const checked = checkValue(types, key, served, problems);
    if (!checked) continue;
    // An unchanged flag keeps its object, whatever the catalog's `read` function makes of it.
    const previous = before.get(key);
    const value = previous && sameJson(previous.served, served) ? previous.value : checked.value;
    flags.set(key, { value, served, version, at, origin, details });
  }

  // An answer that lags may be from before a flag was made, so it removes nothing.
  if (options.isPatch || isLagging) return { flags, problems };
  for (const [key, { version, at }] of before) {
    if (answer.has(key)) continue;
    // The version of a removed flag is kept for a while, so that a cache cannot bring it back.
    const keepsVersion = version !== undefined && isWithin(STALE_MS, at, now);
    if (keepsVersion) flags.set(key, { version, at, origin });
    else flags.delete(key);
  }
  return { flags, problems };
}

export function toStored(cache: FlagCache): StoredFlags {
  const flags = new Map<string, StoredFlag>();
  for (const [key, { served, version, at }] of cache)
    flags.set(key, { value: served, version, at });
  return flags;
}

/** Compares values and versions. To be served the same again is no change. */
export function sameStored(a: StoredFlags | undefined, b: StoredFlags | undefined): boolean {
  if (!a || a.size !== b?.size) return a === b;
  for (const [key, { value, version }] of a) {
    const other = b.get(key);
    if (!other || other.version !== version || !sameJson(other.value, value)) return false;
  }
  return true;
}

export type Values = ReadonlyMap<string, { value?: unknown }> | undefined;

export function sameValues(a: Values, b: Values): boolean {
  const keys = [...(a?.keys() ?? []), ...(b?.keys() ?? [])];
  return keys.every((key) => sameJson(a?.get(key)?.value, b?.get(key)?.value));
}
