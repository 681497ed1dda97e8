export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Whether it is a number of milliseconds since 1970 that a `Date` can hold. */
export function isTime(value: unknown): value is number {
  return typeof value === "number" && !Number.isNaN(new Date(value).getTime());
}

/** Gives `undefined` for bad JSON: the parser's own error quotes its input, which may be secret. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    return undefined;
  }
}

/** An object that is all in its properties, as a `Date` or a `Map` is not. */
function isDataObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** A copy that cannot be changed. An instance of a class is not copied, and stays as it is. */
export function frozenCopy(value: unknown): unknown {
  if (Array.isArray(value)) return Object.freeze(value.map(frozenCopy));
  if (!isDataObject(value)) return value;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, frozenCopy(item)] as const);
  return Object.freeze(Object.fromEntries(entries));
}

/** Whether two values are the same as JSON. The order of an object's keys does not count. */
export function sameJson(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => sameJson(item, b[index]));
  }
  if (!isDataObject(a) || !isDataObject(b)) return false;
  const sameAt = (key: string) => sameJson(a[key], b[key]);
  return Object.keys(a).every(sameAt) && Object.keys(b).every((key) => key in a || sameAt(key));
}

/** The items, without those that repeat an earlier one. */
export function uniqueJson<T>(items: readonly T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

type JsonMap = ReadonlyMap<string, unknown> | undefined;

export function sameEntries(a: JsonMap, b: JsonMap): boolean {
  if (!a || a.size !== b?.size) return a === b;
  for (const [key, value] of a) if (!sameJson(value, b.get(key))) return false;
  return true;
}

/** Whether arrays and objects nest more than `limit` deep. `JSON.stringify` overflows on those. */
export function nestsDeeperThan(value: unknown, limit: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return limit === 0 || Object.values(value).some((child) => nestsDeeperThan(child, limit - 1));
}

/** The value at a dotted path. */
export function valueAt(value: unknown, path: string): unknown {
  return path.split(".").reduce((at, key) => (isRecord(at) ? at[key] : undefined), value);
}

/** A copy of `value` with `leaf` at a dotted path. */
export function withValueAt(value: unknown, path: string, leaf: unknown): Record<string, unknown> {
  const [key = "", ...rest] = path.split(".");
  const record = isRecord(value) ? value : {};
  return { ...record, [key]: rest.length ? withValueAt(record[key], rest.join("."), leaf) : leaf };
}

type Lookup<T> = Readonly<Record<string, T | undefined>>;

/** Quicker to read than a `Map`. It has no prototype, so no key finds an inherited property. */
export function lookupOf<T>(entries: Iterable<readonly [string, T]>): Lookup<T> {
  return Object.assign(Object.create(null) as Lookup<T>, Object.fromEntries(entries));
}
