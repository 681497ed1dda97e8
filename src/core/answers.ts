import type { Context } from "./context";

/** What a source says of one flag. */
export interface Evaluation {
  /** `null` or absent means the default. */
  value?: unknown;
  /** Rises with each change. A source that gives none is taken at its word. */
  version?: number;
  /** Why the source could not evaluate the flag, which then keeps its last good value. */
  problem?: string;
  /** What the source needs in order to report an exposure to this value. */
  details?: object;
}

export type Answer = ReadonlyMap<string, Evaluation>;

/** A flag as it is stored. One with no value records only that its version was seen. */
export interface StoredFlag {
  value?: unknown;
  version?: number;
  /** When it was served, in milliseconds since 1970. */
  at: number;
}

export type StoredFlags = ReadonlyMap<string, StoredFlag>;

/** A rules file whose format and signature have been checked. */
export interface Rules {
  /** The file as it was served. */
  text: string;
  /** Rises with each publication. */
  sequence: number;
  /** Whether any rule reads the attribute `now`. */
  usesTime: boolean;
  evaluate(context: Context): Answer;
  /** When it was fetched, by this machine's clock. */
  fetchedAt: number;
  /** The same moment by the host's clock, if the host said. */
  hostTime?: number;
  /** The version of the extension that fetched it. */
  fetchedBy?: string;
}
