import { type Catalog, type FlagDefinition, NOTICES, remoteKeyOf } from "./definitions";
import { quote } from "./text";

export type FlagValues = ReadonlyMap<string, unknown>;

export const flagSources = ["ide", "ccloud", "editor", "remembered", "default"] as const;
export type FlagOrigin = (typeof flagSources)[number];

export interface FlagReading {
  value: unknown;
  source: FlagOrigin;
}

export type Snapshot = ReadonlyMap<string, FlagReading>;

type Expectation = Pick<FlagDefinition, "default" | "read">;

function typeName(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "list" : typeof value;
}

function read(value: unknown, expected: Expectation, skip: (problem: string) => void): unknown {
  if (expected.read) return expected.read(value, skip);
  if (typeName(value) !== typeName(expected.default)) return undefined;
  return !Array.isArray(value) || value.every((item) => typeof item === "string")
    ? value
    : undefined;
}

function describe(expected: Expectation): string {
  const type = typeName(expected.default);
  if (type === "list" && !expected.read) return "a list of strings";
  return type === "object" ? "an object" : `a ${type}`;
}

/** The flags whose type the catalog knows: its own, and each feature's rollout. */
export function expectations(catalog: Catalog): Map<string, Expectation> {
  const rollouts = Object.entries(catalog.features).map(
    ([key, feature]) => [remoteKeyOf(key, feature), { default: false }] as const,
  );
  return new Map<string, Expectation>([...rollouts, ...Object.entries(catalog.flags)]);
}

/**
 * Holds a service's reply against the catalog. A value of the wrong type gives way to the last good
 * one, or is left out. A flag that the catalog does not know passes through.
 */
export function vetFlags(
  catalog: Catalog,
  served: FlagValues,
  lastGood?: FlagValues,
): { values: FlagValues; problems: string[] } {
  const values = new Map(served);
  const problems: string[] = [];
  for (const [key, expected] of expectations(catalog)) {
    if (!served.has(key)) continue;
    const skip = (problem: string) => problems.push(`${key}: ${problem}.`);
    const value = read(served.get(key), expected, skip);
    if (value === undefined) skip(`${quote(served.get(key))} is not ${describe(expected)}`);
    const kept = value === undefined ? lastGood?.get(key) : value;
    if (kept === undefined) values.delete(key);
    else values.set(key, kept);
  }
  return { values, problems };
}

/**
 * Every flag's value: from the first layer that has it, else the catalog's default. The default
 * notice says that the service cannot be reached, so it holds only while that is so.
 */
export function layerFlags(
  catalog: Catalog,
  layers: readonly (readonly [FlagOrigin, FlagValues | undefined])[],
  unreachable: boolean,
): Map<string, FlagReading> {
  const snapshot = new Map<string, FlagReading>();
  for (const [key, flag] of Object.entries(catalog.flags)) {
    const value = key === NOTICES && !unreachable ? [] : flag.default;
    snapshot.set(key, { value, source: "default" });
  }
  for (const [source, values] of layers.toReversed()) {
    for (const [key, value] of values ?? []) snapshot.set(key, { value, source });
  }
  return snapshot;
}
