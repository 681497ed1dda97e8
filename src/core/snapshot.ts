import { type Catalog, NOTICES, unreachableNotice } from "./definitions";
import { type FlagReading, listFlagOf, mergeListFlags, type Snapshot } from "./flags";
import { frozenCopy, sameJson } from "./json";
import type { FlagCache } from "./state/cache";

/**
 * The flags that have a value, with each list united.
 * @param name the source of a value that the service has served to this process
 */
export function readingsOf(cache: FlagCache | undefined, name: string): Snapshot {
  const readings = new Map<string, FlagReading>();
  const values = new Map<string, unknown>();
  for (const [key, { value, origin, at }] of cache ?? []) {
    if (value === undefined) continue;
    values.set(key, value);
    readings.set(listFlagOf(key) ?? key, {
      value,
      source: origin === "service" ? name : "remembered",
      at,
    });
  }
  const merged = mergeListFlags(values);
  for (const [key, reading] of readings) readings.set(key, { ...reading, value: merged.get(key) });
  return readings;
}

/**
 * Every flag's value: from the first of `layers` that has one, and otherwise the catalog's default.
 * @param unreachableHost a service that has never answered, which the default notice then names
 */
export function withDefaults(
  catalog: Catalog,
  layers: readonly Snapshot[],
  unreachableHost?: string,
): Map<string, FlagReading> {
  const snapshot = new Map<string, FlagReading>();
  for (const [key, flag] of Object.entries(catalog.flags)) {
    const value = key === NOTICES ? defaultNotices(flag.default, unreachableHost) : flag.default;
    snapshot.set(key, { value: frozenCopy(value), source: "default" });
  }
  for (const layer of layers.toReversed()) {
    for (const [key, reading] of layer) snapshot.set(key, reading);
  }
  return snapshot;
}

/** Until the flag service first answers, there is one built-in notice: that it cannot be reached. */
function defaultNotices(declared: unknown, unreachableHost: string | undefined): unknown {
  if (unreachableHost === undefined) return [];
  const isBuiltIn = sameJson(declared, [unreachableNotice()]);
  return isBuiltIn ? [unreachableNotice(unreachableHost)] : declared;
}
