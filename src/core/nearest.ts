import leven from "leven";

const lettersOf = (text: string) => text.split("").sort().join("");

/** How many slips of the keyboard lie between two names. Two swapped letters count as one. */
function slipsBetween(given: string, name: string): number {
  const a = given.trim().toLowerCase();
  const b = name.toLowerCase();
  const distance = leven(a, b);
  return distance === 2 && lettersOf(a) === lettersOf(b) ? 1 : distance;
}

/** The candidate that is most like `given`, however unlike that is. */
export function nearest(given: string, candidates: readonly string[]): string | undefined {
  return candidates.toSorted((a, b) => slipsBetween(given, a) - slipsBetween(given, b))[0];
}

/** The candidate that `given` looks like a misspelling of. A longer name is allowed more slips. */
export function nearMiss(given: string, candidates: readonly string[]): string | undefined {
  if (candidates.includes(given)) return undefined;
  const isClose = (name: string) => slipsBetween(given, name) <= Math.min(2, name.length / 4);
  return nearest(given, candidates.filter(isClose));
}
