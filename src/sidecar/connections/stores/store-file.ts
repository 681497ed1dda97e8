import type { KeyObject, X509Certificate } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { codeOf, Fault } from "../../../platform/fault";

const MAX_STORE_BYTES = 4 * 1024 * 1024;

export type StoreFormat = "PEM" | "PKCS12" | "JKS";

/** What a store of any format holds. A key stays locked until it is needed. */
export interface StoreContents {
  certificates: X509Certificate[];
  keys: ((password: string | undefined) => KeyObject)[];
}

/** Why a store cannot be used. It completes "The key store <path> …". */
export class StoreProblem extends Error {}

export const wrongStorePassword = (password: string | undefined) =>
  new StoreProblem(
    `cannot be opened: ${password ? "its password is wrong" : "it needs a password"}`,
  );

export const wrongKeyPassword = (password: string | undefined) =>
  new StoreProblem(
    `cannot be opened: ${password ? "its key's password is wrong" : "its key needs a password"}`,
  );

export function fullPath(path: string): string {
  return resolve(path.replace(/^~(?=[\\/])/, homedir));
}

export async function readStoreFile(path: string): Promise<Buffer> {
  const file = fullPath(path);
  let problem: string;
  try {
    const stats = await stat(file);
    if (stats.isFile() && stats.size <= MAX_STORE_BYTES) return await readFile(file);
    problem = stats.isFile() ? "is larger than 4 MiB" : "is not a file";
  } catch (error) {
    problem = codeOf(error) === "ENOENT" ? "does not exist" : `cannot be read (${codeOf(error)})`;
  }
  throw new StoreProblem(problem);
}

/** By content alone: `keytool` writes PKCS12 whatever the file is called. */
export function formatOf(bytes: Buffer): StoreFormat | undefined {
  const start = bytes.subarray(0, 9).toString("hex");
  if (start.startsWith("feedfeed")) return "JKS";
  // A sequence of any length that begins with the version, 3.
  if (/^30(..){1,5}020103/.test(start)) return "PKCS12";
  return bytes.includes("-----BEGIN ") ? "PEM" : undefined;
}

/**
 * A parser's own error is left out, since it could quote what it was reading.
 * @param description completes "The …"
 */
export function storeFault(description: string, error: unknown): Fault {
  if (error instanceof Fault) return error;
  const problem = error instanceof StoreProblem ? error.message : "is damaged";
  return new Fault(`The ${description} ${problem}.`, "lasting");
}
