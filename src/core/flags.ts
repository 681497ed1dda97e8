import {
  BLOCKED_FEATURES,
  type Catalog,
  type FlagDefinition,
  NOTICES,
  POLL_SECONDS,
  remoteKeyOf,
} from "./definitions";
import { frozenCopy, uniqueJson } from "./json";
import { messageOf } from "./log";
import { quote } from "./text";

type FlagValues = ReadonlyMap<string, unknown>;

export interface FlagReading {
  value: unknown;
  /** `remote`, `remembered` or `default`, or the name of another process's project. */
  source: string;
  /** When it was served. */
  at?: number;
}

export type Snapshot = ReadonlyMap<string, FlagReading>;

type FlagType = Pick<FlagDefinition, "default" | "read">;
export type FlagTypes = ReadonlyMap<string, FlagType>;

/** The flags whose type is known: the catalog's own, each feature's rollout, and the poll period. */
export function flagTypesOf(catalog: Catalog): Map<string, FlagType> {
  const types = new Map<string, FlagType>([[POLL_SECONDS, { default: 300 }]]);
  for (const [key, feature] of Object.entries(catalog.features)) {
    types.set(remoteKeyOf(key, feature), { default: false });
  }
  for (const [key, flag] of Object.entries(catalog.flags)) types.set(key, flag);
  return types;
}

export function typeOfFlag(types: FlagTypes, key: string): FlagType | undefined {
  return types.get(key) ?? types.get(listFlagOf(key) ?? key);
}

function typeName(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "list" : typeof value;
}

function read(value: unknown, type: FlagType, skip: (problem: string) => void): unknown {
  if (type.read) return type.read(value, skip);
  if (typeName(value) !== typeName(type.default)) return undefined;
  const isBadList = Array.isArray(value) && value.some((item) => typeof item !== "string");
  return isBadList ? undefined : value;
}

function describe(type: FlagType): string {
  const name = typeName(type.default);
  if (name === "list" && !type.read) return "a list of strings";
  return name === "object" ? "an object" : `a ${name}`;
}

/**
 * Checks a served value against the catalog, and gives `undefined` if it is refused. `null` is how a
 * flag with no value is served, and means the default. An unknown flag passes through.
 */
export function checkValue(
  types: FlagTypes,
  key: string,
  served: unknown,
  problems: string[],
): { value: unknown } | undefined {
  const type = typeOfFlag(types, key);
  if (!type) return { value: frozenCopy(served) };
  if (served === null || served === undefined) return { value: undefined };
  const skip = (problem: string) => problems.push(`${key}: ${problem}.`);
  try {
    const value = read(served, type, skip);
    if (value !== undefined) return { value: frozenCopy(value) };
    skip(`${quote(served)} is not ${describe(type)}`);
  } catch (error) {
    skip(`its read function failed with ${quote(messageOf(error), 200)}`);
  }
  return undefined;
}

// A flag gives only the first of its rules that matches. So that several notices or blocks can apply
// at once, each may come in a flag of its own, whose key begins with the key of its list.
const LIST_FLAGS = [NOTICES, BLOCKED_FEATURES];

/** The list that `key` adds entries to, as `ide.global.notices.outage` does. */
export function listFlagOf(key: string): string | undefined {
  return LIST_FLAGS.find((list) => key.startsWith(`${list}.`));
}

export function isListFlag(key: string): boolean {
  return LIST_FLAGS.includes(listFlagOf(key) ?? key);
}

/** Unites each list with the flags that add to it. */
export function mergeListFlags(values: FlagValues): FlagValues {
  const merged = new Map(values);
  for (const list of LIST_FLAGS) {
    const parts = [...values.keys()].filter((key) => listFlagOf(key) === list);
    if (parts.length === 0) continue;
    const entries = [list, ...parts].flatMap((key) => values.get(key) ?? []);
    merged.set(list, Object.freeze(uniqueJson(entries)));
    for (const key of parts) merged.delete(key);
  }
  return merged;
}

/** Every entry of one list. */
export function listEntries(
  flags: ReadonlyMap<string, { value?: unknown }> | undefined,
  list: string,
): unknown[] {
  const values = new Map(Array.from(flags ?? [], ([key, { value }]) => [key, value]));
  const entries = mergeListFlags(values).get(list);
  return Array.isArray(entries) ? entries : [];
}
