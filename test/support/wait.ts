import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** Tries until nothing is thrown. The limit only keeps a failing test from hanging. */
export async function eventually(attempt, limitMs = 45_000) {
  const giveUpAt = performance.now() + limitMs;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (performance.now() > giveUpAt) throw error;
    }
    await sleep(20);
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
