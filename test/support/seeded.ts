import fc from "fast-check";

/** Checks a property on the same inputs at every run. Set TEST_SEED to try others. */
export function holds(property, numRuns = 500) {
  return fc.assert(property, { seed: Number(process.env.TEST_SEED ?? 20261220), numRuns });
}
