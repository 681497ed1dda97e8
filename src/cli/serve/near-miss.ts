/** The name that `given` looks like a slip for. A longer name is allowed more slips. */
export function nearMiss(given: string, names: readonly string[]): string | undefined {
  if (names.includes(given)) return undefined;
  const written = given.trim().toLowerCase();
  return [0, 1, 2]
    .flatMap((slips) =>
      names.filter(
        (name) => name.length >= slips * 4 && isWithin(slips, written, name.toLowerCase()),
      ),
    )
    .at(0);
}

function isWithin(slips: number, a: string, b: string): boolean {
  if (a === b) return true;
  if (slips === 0) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  const rest = (inA: number, inB: number) =>
    isWithin(slips - 1, a.slice(at + inA), b.slice(at + inB));
  const isSwapped = a[at] === b[at + 1] && a[at + 1] === b[at];
  return rest(1, 1) || rest(1, 0) || rest(0, 1) || (isSwapped && rest(2, 2));
}
