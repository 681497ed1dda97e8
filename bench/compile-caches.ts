import assert from "node:assert/strict";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const cachesIn = (dist) =>
  readdirSync(join(dist, "lazy"))
    .filter((name) => name.endsWith(".cache"))
    .map((name) => join(dist, "lazy", name));

/** The next start is then an install's first. */
export function dropCaches(dist) {
  for (const path of cachesIn(dist)) rmSync(path);
}

/** Gives what has just started the time to save its caches. */
export async function cachesSaved(dist) {
  await sleep(4000);
  assert.notDeepEqual(cachesIn(dist), []);
}
