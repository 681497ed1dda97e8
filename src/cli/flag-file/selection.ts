import type { Clause, Definitions } from "../../sources/rules/format";
import { segmentsNamedIn } from "./references";

/** Only these flags, with the prerequisites and segments that they depend on. */
export function selectFlags(definitions: Definitions, keys: string[]): Definitions {
  const flags = reachable(definitions.flags, keys, (flag) =>
    (flag.prerequisites ?? []).map(({ key }) => key),
  );
  const named = [...flags.values()].flatMap((flag) => segmentsNamedIn(flag?.rules));
  const segments = reachable(definitions.segments, named, ({ rules }) => segmentsNamedIn(rules));
  return { flags, segments };
}

function reachable<T>(
  entries: ReadonlyMap<string, T | null>,
  start: string[],
  referencesOf: (entry: T) => string[],
): Map<string, T | null> {
  const reached = new Map<string, T | null>();
  const keys = new Set(start);
  // The set grows as it is read.
  for (const key of keys) {
    const entry = entries.get(key);
    if (entry === undefined) continue;
    reached.set(key, entry);
    for (const next of entry ? referencesOf(entry) : []) keys.add(next);
  }
  return reached;
}

/** The device attribute that a clause reads, if it reads one. */
export function attributeName({ contextKind, op, attribute }: Clause): string | undefined {
  if (contextKind !== "device" || op === "segmentMatch") return undefined;
  return attribute?.replace(/^\//, "");
}

/** Every clause that reads an attribute of the device. */
export function deviceClausesIn({ flags, segments }: Definitions): Clause[] {
  return [...flags.values(), ...segments.values()]
    .flatMap((entry) => entry?.rules?.flatMap((rule) => rule.clauses) ?? [])
    .filter(attributeName);
}
