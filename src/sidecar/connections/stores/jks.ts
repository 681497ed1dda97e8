import { createPrivateKey, X509Certificate } from "node:crypto";
import { messageOf } from "../../../core/log";
import {
  type StoreContents,
  StoreProblem,
  wrongKeyPassword,
  wrongStorePassword,
} from "./store-file";

/** Without a password the store's checksum goes unchecked, as in Java. */
export async function readJks(bytes: Buffer, password = ""): Promise<StoreContents> {
  const { parseJks, decrypt } = (await import("jks-js")).default;
  let entries;
  try {
    entries = parseJks(bytes, password);
  } catch (error) {
    throw /Password verification/.test(messageOf(error)) ? wrongStorePassword(password) : error;
  }

  const unlock = (locked: Buffer) => (keyPassword: string | undefined) => {
    try {
      return createPrivateKey(decrypt(locked, keyPassword ?? ""));
    } catch (error) {
      if (/Cannot recover key/.test(messageOf(error))) throw wrongKeyPassword(keyPassword);
      throw new StoreProblem("holds a kind of key that is read only from PKCS12 or PEM");
    }
  };
  return {
    certificates: entries
      .flatMap((entry) => ("chain" in entry ? entry.chain : [entry.cert]))
      .map(({ value }) => new X509Certificate(value)),
    keys: entries.flatMap((entry) => ("chain" in entry ? [unlock(entry.protectedPrivateKey)] : [])),
  };
}
