// Reads and writes the project's files for `init`, which only ever adds to them.
import { existsSync } from "node:fs";
import { appendFile, mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Refusal } from "../arguments";
import { readBytes } from "../text-file";
import { linesOf } from "./packaging";

/** A missing file is empty. The byte-order mark and the line ends are kept. */
export async function readUtf8(root: string, path: string): Promise<string> {
  const bytes = (await readBytes(join(root, path))) ?? Buffer.alloc(0);
  if (bytes.includes(0)) {
    throw new Refusal(`${path} is in UTF-16, which git and npm do not read. Save it as UTF-8.`);
  }
  return bytes.toString();
}

export async function createUnlessPresent(root: string, path: string, text: string): Promise<void> {
  const file = join(root, path);
  if (existsSync(file)) {
    console.log(`Kept ${path}`);
    return;
  }
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, text, { flag: "wx" });
  console.log(`Created ${path}`);
}

export async function addIgnorePatterns(root: string, path: string, patterns: string[]) {
  const text = await readUtf8(root, path);
  const present = linesOf(text);
  const missing = patterns.filter((pattern) => !present.includes(pattern));
  if (missing.length === 0) return;
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const separator = text === "" || text.endsWith("\n") ? "" : lineEnd;
  await appendFile(join(root, path), separator + missing.join(lineEnd) + lineEnd);
  console.log([`Added to ${path}:`, ...missing].join("\n  "));
}
