import { createPrivateKey, X509Certificate } from "node:crypto";
import { type StoreContents, wrongKeyPassword } from "./store-file";

const BLOCK = /(-----BEGIN [A-Z\d ]+-----)((?:[^-]|-(?!-))*)(-----END [A-Z\d ]+-----)/g;

export function readPem(bytes: Buffer): StoreContents {
  return {
    certificates: blocksIn(bytes, "CERTIFICATE").map((block) => new X509Certificate(block)),
    keys: blocksIn(bytes, "PRIVATE KEY").map((key) => (passphrase) => {
      try {
        return createPrivateKey({ key, passphrase });
      } catch (error) {
        throw isEncrypted(key) ? wrongKeyPassword(passphrase) : error;
      }
    }),
  };
}

/** Without any key that shares their file. */
export function certificatesAsText(bytes: Buffer): string {
  return blocksIn(bytes, "CERTIFICATE").join("\n");
}

export function isEncrypted(pem: string | Buffer): boolean {
  return pem.includes("BEGIN ENCRYPTED") || pem.includes("Proc-Type: 4,ENCRYPTED");
}

/** Text from a properties file has lost its line breaks, which Java does not need and OpenSSL does. */
function blocksIn(bytes: Buffer, label: string): string[] {
  const blocks = [...bytes.toString().matchAll(BLOCK)];
  return blocks
    .filter(([block]) => block.endsWith(`${label}-----`))
    .map(([block, begin, body = "", end]) => {
      const hasHeaders = body.includes(":");
      const lines = body.replace(/\s|\\n/g, "").match(/.{1,64}/g) ?? [];
      return hasHeaders ? block : [begin, ...lines, end].join("\n");
    });
}
