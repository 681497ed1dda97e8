import { mkdir, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../../platform/fault";
import { Refusal } from "../arguments";
import { cannotWrite, readBytes, replaceFile } from "../text-file";

/** A lock is held for one read and one write, so one that is older was left by a dead process. */
const STALE_LOCK_MS = 10_000;

export interface Replacement {
  path: string;
  /** What the file had when it was read, or `undefined` if it did not exist. */
  before: Buffer | undefined;
  content: string | Uint8Array;
}

/** Replaces all of the files or none, and none if anyone has changed one since it was read. */
export async function replaceUnlessChanged([first, ...others]: Replacement[]): Promise<void> {
  if (!first) return;
  const { path, before, content } = first;
  const lock = await takeLock(path);
  try {
    const current = await readBytes(path);
    const isSame = current && before ? current.equals(before) : current === before;
    if (!isSame) {
      throw new Refusal(
        `${path} was changed while this command ran, so nothing is written. Bring your flag file up to date, and try again.`,
      );
    }
    await replaceFile(path, content);
    await replaceUnlessChanged(others).catch(async (error: unknown) => {
      await (before ? replaceFile(path, before) : rm(path));
      throw error;
    });
  } finally {
    await rm(lock, { force: true });
  }
}

async function takeLock(path: string): Promise<string> {
  const lock = `${path}.lock`;
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw cannotWrite(path, error);
  });
  for (;;) {
    try {
      await writeFile(lock, "", { flag: "wx" });
      return lock;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw cannotWrite(path, error);
    }
    const held = await stat(lock).catch(() => undefined);
    const isStale = held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS;
    await (isStale ? rm(lock, { force: true }) : sleep(20));
  }
}
