import type { Ledger } from "./answers";
import {
  BLOCKED_FEATURES,
  type Catalog,
  type FlagDefinition,
  NOTICES,
  POLL_SECONDS,
  remoteKeyOf,
} from "./definitions";
import { uniqueJson } from "./json";
import { messageOf } from "./log";
import { noticesIn } from "./notices";
import { quote } from "./text";

export type FlagValues = ReadonlyMap<string, unknown>;

export interface FlagReading {
  value: unknown;
  /** `remote`, `remembered` or `default`, or what another supplier of flags calls itself. */
  source: string;
  /** When it was served. */
  at?: number;
}

export type Snapshot = ReadonlyMap<string, FlagReading>;

type Expectation = Pick<FlagDefinition, "default" | "read">;
type Skip = (problem: string) => void;

function typeName(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "list" : typeof value;
}

function read(value: unknown, expected: Expectation, skip: Skip): unknown {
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
  return new Map<string, Expectation>([
    [POLL_SECONDS, { default: 300 }],
    ...rollouts,
    ...Object.entries(catalog.flags),
  ]);
}

/**
 * Holds served values against the catalog, and gives `undefined` for one that is refused. `null` is
 * how a flag with no value is served, and means the default. An unknown flag passes through.
 */
export function vetterOf(catalog: Catalog, problems: string[]) {
  const known = expectations(catalog);
  return (key: string, value: unknown): { vetted: unknown } | undefined => {
    const expected = known.get(key) ?? known.get(listFlagOf(key) ?? key);
    if (!expected) return { vetted: value };
    if (value === null || value === undefined) return { vetted: undefined };
    const skip = (problem: string) => problems.push(`${key}: ${problem}.`);
    try {
      const vetted = read(value, expected, skip);
      if (vetted !== undefined) return { vetted };
      skip(`${quote(value)} is not ${describe(expected)}`);
    } catch (error) {
      skip(`its read function failed with ${quote(messageOf(error), 200)}`);
    }
    return undefined;
  };
}

/** The values that the extension would use, and what is wrong with the rest. */
export function vetFlags(catalog: Catalog, served: FlagValues) {
  const problems: string[] = [];
  const vet = vetterOf(catalog, problems);
  const values = new Map<string, unknown>();
  for (const [key, value] of served) {
    const vetted = vet(key, value)?.vetted;
    if (vetted !== undefined) values.set(key, vetted);
  }
  return { values, problems };
}

/** The list flag that `key` adds entries to, as `ide.global.notices.outage` does. */
export function listFlagOf(key: string): string | undefined {
  return [NOTICES, BLOCKED_FEATURES].find((list) => key.startsWith(`${list}.`));
}

/**
 * A flag gives only its first rule that matches. So that several notices or blocks can apply at
 * once, each may come in a flag of its own, and this unites them with their list.
 */
export function mergeListFlags(values: FlagValues): FlagValues {
  const merged = new Map(values);
  for (const list of [NOTICES, BLOCKED_FEATURES]) {
    const parts = [...values.keys()].filter((key) => listFlagOf(key) === list);
    const entries = [list, ...parts].flatMap((key) => values.get(key) ?? []);
    if (parts.length > 0) merged.set(list, uniqueJson(entries));
    for (const key of parts) merged.delete(key);
  }
  return merged;
}

interface Layer {
  ledger: Ledger | undefined;
  /** What to call a value that was heard, as against one that was stored. */
  name: string;
}

/**
 * Every flag's value: from the first layer that has it, else the catalog's default. The default
 * notice says that a host cannot be reached, so it holds only while there is such a host.
 */
export function layerFlags(catalog: Catalog, layers: Layer[], unreachableHost?: string) {
  const snapshot = new Map<string, FlagReading>();
  for (const [key, flag] of Object.entries(catalog.flags)) {
    const value = key === NOTICES ? naming(unreachableHost, flag.default) : flag.default;
    snapshot.set(key, { value, source: "default" });
  }
  for (const { ledger, name } of layers.toReversed()) {
    for (const [key, { vetted: value, origin, at }] of ledger ?? []) {
      const source = origin === "heard" ? name : "remembered";
      if (value !== undefined) snapshot.set(key, { value, source, at });
    }
  }
  return snapshot;
}

function naming(host: string | undefined, notices: unknown): unknown {
  if (host === undefined) return [];
  return noticesIn(notices).map((notice) => ({
    ...notice,
    message: notice.message.replace("LaunchDarkly.com", host),
  }));
}
