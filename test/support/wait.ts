import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import timers from "node:timers/promises";

// These two stay real under a fake clock.
const realNow = () => process.uptime() * 1000;
const sleep = timers.setTimeout;

/** Tries until nothing is thrown. The limit only keeps a failing test from hanging. */
export async function eventually(attempt, limitMs = 45_000, pauseMs = 20) {
  const giveUpAt = realNow() + limitMs;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (realNow() > giveUpAt) throw error;
    }
    await sleep(pauseMs);
  }
}

export function becomes(read, expected, limitMs) {
  return eventually(async () => {
    const actual = await read();
    if (expected instanceof RegExp) assert.match(String(actual), expected);
    else assert.deepEqual(actual, expected);
  }, limitMs);
}

/** Waits until a count has grown by this much. */
export async function grows(count, by = 1) {
  const target = count() + by;
  await eventually(() => assert.ok(count() >= target, `${count()} has not reached ${target}`));
}

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
  } catch {
    return false;
  }
  return !isZombie(pid);
}

/** In a container with no init, an orphan that has exited is never reaped. */
function isZombie(pid) {
  try {
    return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
