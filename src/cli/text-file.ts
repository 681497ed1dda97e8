import { mkdir, open, readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { messageOf } from "../core/log";
import { codeOf } from "../platform/fault";
import { Refusal } from "./arguments";

/** What an install accepts, too. */
export const MAX_FILE_BYTES = 8 * 1024 * 1024;

/** `undefined` if there is nothing at the path. Whatever else is wrong is a `Refusal`. */
export async function readBytes(path: string): Promise<Buffer | undefined> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) throw new Refusal(`${path} is not a file.`);
    if (stats.size > MAX_FILE_BYTES) throw new Refusal(`${path} is larger than 8 MiB.`);
    return await readFile(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    if (error instanceof Refusal) throw error;
    throw new Refusal(`${path} cannot be read: ${messageOf(error)}`);
  }
}

/** The text with plain line ends, or the first line that is in some other encoding. */
export function decode(bytes: Uint8Array): string | { badLine: number } {
  const [first, second] = bytes;
  // With no byte-order mark, the zero beside the first character tells UTF-16.
  const littleEndian = (first === 0xff && second === 0xfe) || second === 0;
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0;
  const encoding = littleEndian ? "utf-16le" : bigEndian ? "utf-16be" : "utf-8";
  const read = (fatal: boolean) =>
    new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
  try {
    return read(true);
  } catch {
    return {
      badLine:
        read(false)
          .split("\n")
          .findIndex((line) => line.includes("\uFFFD")) + 1,
    };
  }
}

/** A reader finds the old text or the new, and a failure leaves the old. Links and modes stay. */
export async function replaceFile(path: string, text: string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const draft = `${target}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(target), { recursive: true });
    const before = await stat(target).catch(() => undefined);
    const file = await open(draft, "w");
    try {
      if (before) await file.chmod(before.mode);
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw new Refusal(`${path} cannot be written: ${messageOf(error)}`);
  }
}
