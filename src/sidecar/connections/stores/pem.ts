import { createPrivateKey, X509Certificate } from "node:crypto";
import { type StoreContents, wrongKeyPassword } from "./store-file";

export function readPem(bytes: Buffer): StoreContents {
  const blocks =
    bytes.toString().match(/-----BEGIN [A-Z\d ]+-----(?:[^-]|-(?!-))*-----END [A-Z\d ]+-----/g) ??
    [];
  const labelled = (ending: string) => blocks.filter((block) => block.endsWith(`${ending}-----`));
  return {
    certificates: labelled("CERTIFICATE").map((block) => new X509Certificate(block)),
    keys: labelled("PRIVATE KEY").map((key) => (passphrase) => {
      try {
        return createPrivateKey({ key, passphrase });
      } catch (error) {
        throw isEncrypted(key) ? wrongKeyPassword(passphrase) : error;
      }
    }),
  };
}

export function isEncrypted(pem: string | Buffer): boolean {
  return pem.includes("BEGIN ENCRYPTED") || pem.includes("Proc-Type: 4,ENCRYPTED");
}
