export interface Choice {
  value: string;
  label: string;
  detail?: string;
}

export interface Question {
  /**
   * The spec's field, as a dotted path. A key that starts with `?` is no field: its answer decides
   * which questions follow, as `?kafka_cluster.auth` does.
   */
  key: string;
  prompt: string;
  choices?: Choice[];
  example?: string;
  /** What the box holds until there is an answer. */
  suggestion?: string;
  secret?: boolean;
  optional?: boolean;
  /** The user is never asked. The answer comes from an import, and an edit must not lose it. */
  unasked?: boolean;
}

export type Answers = Readonly<Record<string, string>>;

export function choices(labels: Record<string, string>): Choice[] {
  return Object.entries(labels).map(([value, label]) => ({ value, label }));
}

export function unasked(...keys: string[]): Question[] {
  return keys.map((key) => ({ key, prompt: "", unasked: true }));
}
