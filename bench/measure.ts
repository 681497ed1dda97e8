/** How many samples each side gives. Groups whose samples are cheap take a multiple of it. */
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 11);

export function quantile(samples, share) {
  return samples.toSorted((a, b) => a - b)[Math.ceil(share * samples.length) - 1];
}

export const median = (samples) => quantile(samples, 0.5);

export async function timed(task) {
  const start = performance.now();
  await task();
  return performance.now() - start;
}

/** Takes samples in turn, so that a busy moment falls on every side alike. */
export async function takeTurns(rounds, ...sides) {
  const samples = sides.map(() => []);
  const order = [...sides.keys()];
  for (let round = 0; round < rounds; round++) {
    for (const side of order) samples[side].push(await sides[side]());
    order.reverse();
  }
  return samples;
}

/** Gives the median of each side. */
export async function sideBySide(rounds, ...sides) {
  return (await takeTurns(rounds, ...sides)).map(median);
}

export function figure(value, unit) {
  const number = value.toLocaleString("en", { maximumSignificantDigits: 3 });
  return unit === "x" ? `${number}x` : `${number} ${unit}`;
}

/** A row that compares two figures by their ratio. A `limit` is what a missed goal must not pass. */
export function ratioRow(what, [ours, theirs], unit, peer, goal?) {
  const ratio = ours / theirs;
  const row = {
    what,
    ours: figure(ours, unit),
    against: `${peer}: ${figure(theirs, unit)}`,
    result: figure(ratio, "x"),
  };
  if (!goal) return row;
  const limit = goal.limit ? `; ${goal.limit}x at most` : "";
  return { ...row, goal: `${goal.atMost}x${limit}`, met: ratio <= goal.atMost };
}
