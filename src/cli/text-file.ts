import { mkdir, open, readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { messageOf } from "../core/log";
import { codeOf } from "../platform/fault";
import { Refusal } from "./arguments";

/** An install accepts no larger rules file, so no larger file is read. */
export const MAX_FILE_BYTES = 8 * 1024 * 1024;

export function cannotRead(path: string, error: unknown): Refusal {
  return new Refusal(`${path} cannot be read: ${messageOf(error)}`);
}

export function cannotWrite(path: string, error: unknown): Refusal {
  return new Refusal(`${path} cannot be written: ${messageOf(error)}`);
}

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
    throw cannotRead(path, error);
  }
}

function encodingOf([first, second]: Uint8Array) {
  // With no byte-order mark, the zero beside the first character shows that it is UTF-16.
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** The text with plain line ends, or the first line that is in some other encoding. */
export function decode(bytes: Uint8Array): string | { badLine: number } {
  const read = (fatal: boolean) =>
    new TextDecoder(encodingOf(bytes), { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
  try {
    return read(true);
  } catch {
    const lines = read(false).split("\n");
    return { badLine: lines.findIndex((line) => line.includes("\uFFFD")) + 1 };
  }
}

/** Encodes text with the encoding, the byte-order mark and the line ends that `original` has. */
export function encodeLike(original: Uint8Array, text: string): Buffer {
  const encoding = encodingOf(original);
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(original);
  const mark = before.startsWith("\uFEFF") ? "\uFEFF" : "";
  const lineEnd = /\r\n?|\n/.exec(before)?.[0] ?? "\n";
  const content = mark + text.replaceAll("\n", lineEnd);
  if (encoding === "utf-8") return Buffer.from(content);
  const littleEndian = Buffer.from(content, "utf16le");
  return encoding === "utf-16le" ? littleEndian : littleEndian.swap16();
}

/** Writes a file atomically. It follows a symbolic link, and keeps the file's permissions. */
export async function replaceFile(path: string, content: string | Uint8Array): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const draft = `${target}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(target), { recursive: true });
    const before = await stat(target).catch(() => undefined);
    const file = await open(draft, "w");
    try {
      if (before) await file.chmod(before.mode);
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw cannotWrite(path, error);
  }
}
