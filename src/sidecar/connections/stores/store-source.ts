import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Keystore, Truststore } from "../../../protocol/tls";
import { fullPath, readStoreFile, StoreProblem, storeFault } from "./store-file";

/** Several times what a system's own folder of roots has. */
const MAX_FOLDER_ENTRIES = 2000;

/** Completes "The …" in a message. */
export function describeStore(role: string, { path }: Truststore): string {
  return path === undefined ? `${role}'s PEM text` : `${role} ${path}`;
}

/** The store's text, its file, or every PEM certificate in its folder. */
export async function readTruststore({ path = "", certificates }: Truststore): Promise<Buffer> {
  if (certificates) return Buffer.from(certificates);
  const names = await readdir(fullPath(path)).catch(() => undefined);
  if (!names) return readStoreFile(path);
  if (names.length > MAX_FOLDER_ENTRIES) {
    throw new StoreProblem(`is a folder of more than ${MAX_FOLDER_ENTRIES} files`);
  }
  // A folder that OpenSSL has indexed has each certificate under two names.
  const found = new Set<string>();
  for (const name of names.sort()) {
    // A subfolder or a dead link does not spoil the rest.
    const text = String(await readStoreFile(join(path, name)).catch(() => ""));
    if (text.includes("-----BEGIN CERTIFICATE-----")) found.add(text);
  }
  if (found.size === 0) throw new StoreProblem("is a folder with no PEM certificate");
  return Buffer.from([...found].join("\n"));
}

/** The store or the certificate, and then the key if it is apart. */
export async function readKeystore(store: Keystore): Promise<Buffer[]> {
  const { path = "", certificates, key, key_path } = store;
  const main = certificates ? Buffer.from(certificates) : await readStoreFile(path);
  if (key) return [main, Buffer.from(key.reveal())];
  if (!key_path) return [main];
  try {
    return [main, await readStoreFile(key_path)];
  } catch (error) {
    throw storeFault(`key file ${key_path}`, error);
  }
}
