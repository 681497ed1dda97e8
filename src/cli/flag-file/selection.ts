import type { Definitions } from "../../sources/rules/format";
import { segmentsNamedIn } from "../../sources/rules/references";

/** These flags, and the prerequisites and segments that they need. */
export function withNeeds({ flags, segments }: Definitions, keys: string[]): Definitions {
  const needed = reach(flags, keys, (flag) => flag.prerequisites?.map(({ key }) => key) ?? []);
  const named = [...needed.values()].flatMap((flag) => segmentsNamedIn(flag?.rules));
  return { flags: needed, segments: reach(segments, named, ({ rules }) => segmentsNamedIn(rules)) };
}

function reach<T>(
  entries: ReadonlyMap<string, T | null>,
  start: string[],
  referencesOf: (entry: T) => string[],
): Map<string, T | null> {
  const keys = new Set(start);
  // The set grows as it is read.
  for (const key of keys) {
    const entry = entries.get(key);
    for (const next of entry ? referencesOf(entry) : []) keys.add(next);
  }
  return new Map([...entries].filter(([key]) => keys.has(key)));
}
