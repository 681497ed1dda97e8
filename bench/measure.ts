/** Fresh extension hosts for each side. */
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 21);

export function quantile(samples, share) {
  return samples.toSorted((a, b) => a - b)[Math.ceil(share * samples.length) - 1];
}

export const median = (samples) => quantile(samples, 0.5);

export async function timed(task) {
  const start = performance.now();
  await task();
  return performance.now() - start;
}

/** Takes samples in turn, so that a busy moment falls on every side alike. Gives each median. */
export async function sideBySide(rounds, ...sides) {
  const samples = sides.map(() => []);
  for (let round = 0; round < rounds; round++) {
    const order = [...sides.keys()];
    for (const at of round % 2 ? order.reverse() : order) samples[at].push(await sides[at]());
  }
  return samples.map(median);
}

export const figure = (value, unit) =>
  `${value.toLocaleString("en", { maximumSignificantDigits: 3 })}${unit === "x" ? "" : " "}${unit}`;

/** A row that compares two figures by their ratio. */
export function ratioRow(what, [ours, theirs], unit, against, goal?) {
  const { atMost = Infinity, atLeast = 0 } = goal ?? {};
  const ratio = ours / theirs;
  return {
    what,
    ours: figure(ours, unit),
    against: `${against}: ${figure(theirs, unit)}`,
    result: figure(ratio, "x"),
    ...(goal && {
      reach: atLeast ? `${atLeast}x or more` : `${atMost}x or less`,
      met: ratio <= atMost && ratio >= atLeast,
    }),
  };
}
