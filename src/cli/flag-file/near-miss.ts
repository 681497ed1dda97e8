import leven from "leven";

const lettersOf = (text: string) => text.split("").sort().join("");

/** The name that `given` looks like a slip for. A longer name is allowed more slips. */
export function nearMiss(given: string, names: readonly string[]): string | undefined {
  if (names.includes(given)) return undefined;
  const written = given.trim().toLowerCase();
  const slipsFrom = (name: string) => {
    const distance = leven(written, name.toLowerCase());
    const isSwap = distance === 2 && lettersOf(written) === lettersOf(name.toLowerCase());
    return isSwap ? 1 : distance;
  };
  return names
    .filter((name) => slipsFrom(name) <= Math.min(2, name.length / 4))
    .sort((a, b) => slipsFrom(a) - slipsFrom(b))[0];
}
