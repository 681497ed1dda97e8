import { sha1Start } from "./sha1";

/** The weights of a rollout add up to this. */
export const WHOLE = 100_000;

/** Where a value falls, from 0 to 1. Only text and whole numbers are spread: the rest fall at 0. */
export function bucketOf(prefix: string, value: unknown): number {
  if (typeof value !== "string" && !Number.isInteger(value)) return 0;
  const [high, low] = sha1Start(`${prefix}.${String(value)}`);
  const first60Bits = high * 2 ** 28 + (low >>> 4);
  return first60Bits / 2 ** 60;
}
