import { sameJson } from "./json";

/** What a source says of one flag. */
export interface Evaluation {
  /** `null` or absent means the default. */
  value?: unknown;
  /** Rises with each change. A source that has none is taken at its word. */
  version?: number;
  /** Why the source could not tell. The last good value holds. */
  problem?: string;
}

export type Answer = ReadonlyMap<string, Evaluation>;

/** A flag as it was served, which is also how it is stored. With no value, it is only a version. */
export interface Seen {
  value?: unknown;
  version?: number;
  /** When, in milliseconds since 1970. */
  at: number;
}

export interface Held extends Seen {
  /** What the catalog makes of `value`. `undefined` means the default. */
  vetted?: unknown;
  /** `evaluated` is from stored rules that the service has not confirmed since. */
  origin: "heard" | "evaluated" | "stored";
}

/** The last good word on each flag, for one context. */
export type Ledger = ReadonlyMap<string, Held>;

export interface Terms {
  /** Gives `undefined` to refuse the value. */
  vet(key: string, value: unknown): { vetted: unknown } | undefined;
  now: number;
  /** For this long after a version was seen, a lower one is from a cache that lags. */
  staleForMs: number;
  /** The versions that other windows have seen. Their values may be for another context. */
  floor?: ReadonlyMap<string, Seen>;
}

function isRecent({ at }: Seen, { now, staleForMs }: Terms): boolean {
  // Either way, since the clock may have been put back.
  return Math.abs(now - at) < staleForMs;
}

export function outranks(seen: Seen | undefined, other: Evaluation | undefined, terms: Terms) {
  if (seen?.version === undefined || other?.version === undefined) return false;
  return seen.version > other.version && isRecent(seen, terms);
}

/** A patch leaves out what has not changed. A whole answer leaves out what is gone. */
export function takeAnswer(
  before: Ledger,
  answer: ReadonlyMap<string, Evaluation & { at?: number }>,
  { origin, isPatch }: { origin: Held["origin"]; isPatch?: boolean },
  terms: Terms,
): Ledger {
  const ledger = new Map(before);
  let lags = false;
  for (const [key, evaluation] of answer) {
    const { value, version, problem, at = terms.now } = evaluation;
    const isStale = [before, terms.floor].some((seen) =>
      outranks(seen?.get(key), evaluation, terms),
    );
    const verdict = isStale || problem ? undefined : terms.vet(key, value);
    if (verdict) ledger.set(key, { value, version, at, origin, vetted: verdict.vetted });
    lags ||= isStale;
  }
  // An answer that lags may be from before a flag was made.
  if (isPatch || lags) return ledger;
  for (const [key, held] of before) {
    if (answer.has(key)) continue;
    const { version, at } = held;
    if (version !== undefined && isRecent(held, terms)) ledger.set(key, { version, at, origin });
    else ledger.delete(key);
  }
  return ledger;
}

/** What a user had in common with the device changes with it, even while the user's polls fail. */
export function carryOver(user: Ledger, before: Ledger, after: Ledger): Ledger {
  const ledger = new Map(user);
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    const [was, is] = [before.get(key), after.get(key)];
    if (sameJson(was?.value, is?.value) || !sameJson(was?.value, user.get(key)?.value)) continue;
    if (is) ledger.set(key, is);
    else ledger.delete(key);
  }
  return ledger;
}

type Memory = ReadonlyMap<string, Seen> | undefined;

/** Being told the same again is no change. */
export function sameAnswers(a: Memory, b: Memory): boolean {
  if (!a || a.size !== b?.size) return a === b;
  for (const [key, { value, version }] of a) {
    const other = b.get(key);
    if (!other || other.version !== version || !sameJson(other.value, value)) return false;
  }
  return true;
}

export function sameValues(a: Answer | undefined, b: Answer | undefined): boolean {
  const keys = [...(a?.keys() ?? []), ...(b?.keys() ?? [])];
  return keys.every((key) => sameJson(a?.get(key)?.value, b?.get(key)?.value));
}

export function toStored(ledger: ReadonlyMap<string, Seen>): Record<string, Seen> {
  return Object.fromEntries(
    Array.from(ledger, ([key, { value, version, at }]) => [key, { value, version, at }]),
  );
}
