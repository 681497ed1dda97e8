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
