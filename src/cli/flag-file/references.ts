import { type Clause, type Definitions, MAX_CHAIN } from "../../sources/rules/format";

interface BadChain {
  kind: "flags" | "segments";
  /** The keys, from where the search began. */
  chain: string[];
  isCycle: boolean;
}

export function segmentsNamedIn(rules: readonly { clauses: Clause[] }[] = []): string[] {
  return rules
    .flatMap(({ clauses }) => clauses)
    .flatMap(({ op, values }) => (op === "segmentMatch" ? values : []))
    .filter((value) => typeof value === "string");
}

/** Prerequisites or segments that refer to each other in a circle, or in too long a chain. */
export function findBadChain({ flags, segments }: Definitions): BadChain | undefined {
  return (
    search("flags", flags, (flag) => flag.prerequisites?.map(({ key }) => key) ?? []) ??
    search("segments", segments, (segment) => segmentsNamedIn(segment.rules))
  );
}

function search<T>(
  kind: BadChain["kind"],
  entries: ReadonlyMap<string, T | null>,
  referencesOf: (entry: T) => string[],
): BadChain | undefined {
  const heights = new Map<string, number>();

  function visit(keys: Iterable<string>, above: string[]): BadChain | number {
    let tallest = 0;
    for (const key of keys) {
      const entry = entries.get(key);
      if (!entry) continue;
      const known = heights.get(key);
      const isCycle = known === undefined && above.includes(key);
      if (isCycle || above.length + (known ?? 1) > MAX_CHAIN) {
        return { kind, chain: [...above, key], isCycle };
      }
      const below = known ? known - 1 : visit(referencesOf(entry), [...above, key]);
      if (typeof below !== "number") return below;
      heights.set(key, below + 1);
      tallest = Math.max(tallest, below + 1);
    }
    return tallest;
  }

  const found = visit(entries.keys(), []);
  return typeof found === "number" ? undefined : found;
}
