import { createPrivateKey, X509Certificate } from "node:crypto";
import type { Asn1, Forge } from "node-forge";
import {
  type StoreContents,
  StoreProblem,
  wrongKeyPassword,
  wrongStorePassword,
} from "./store-file";

const ENCRYPTED_DATA = "1.2.840.113549.1.7.6";
const PBES2 = "1.2.840.113549.1.5.13";
const KEY_BAG = "1.2.840.113549.1.12.10.1.1";
const SHROUDED_KEY_BAG = "1.2.840.113549.1.12.10.1.2";
const CERTIFICATE_BAG = "1.2.840.113549.1.12.10.1.3";

/**
 * RFC 7292, over node-forge's ciphers. OpenSSL 3 refuses the old ones, and node-forge's own reader
 * fails on a key with its own password, a password beyond ASCII and a bag that it does not know.
 */
export async function readPkcs12(bytes: Buffer, password?: string): Promise<StoreContents> {
  const forge = (await import("node-forge")).default;
  const parse = (der: string) => forge.asn1.fromDer(der, { decodeBitStrings: false });
  const typeOf = (node: Asn1) => forge.asn1.derToOid(octets(at(node, 0)));

  const safes = children(parse(octets(at(parse(bytes.toString("binary")), 1, 1, 0))));
  const bags = safes.flatMap((safe) => {
    if (typeOf(safe) !== ENCRYPTED_DATA) return children(parse(octets(at(safe, 1, 0))));
    const content = at(safe, 1, 0, 1);
    const opened = decrypt(forge, at(content, 1), at(content, 2), password);
    if (!opened) throw wrongStorePassword(password);
    return children(opened);
  });
  const valuesOf = (type: string) =>
    bags.filter((bag) => typeOf(bag) === type).map((bag) => at(bag, 1, 0));
  const toKey = (info: Asn1) => {
    const key = Buffer.from(forge.asn1.toDer(info).getBytes(), "binary");
    return createPrivateKey({ key, format: "der", type: "pkcs8" });
  };

  return {
    certificates: valuesOf(CERTIFICATE_BAG).map(
      (value) => new X509Certificate(Buffer.from(octets(at(value, 1, 0)), "binary")),
    ),
    keys: [
      ...valuesOf(KEY_BAG).map((value) => () => toKey(value)),
      ...valuesOf(SHROUDED_KEY_BAG).map((value) => (keyPassword: string | undefined) => {
        const opened = decrypt(forge, at(value, 0), at(value, 1), keyPassword);
        if (!opened) throw wrongKeyPassword(keyPassword);
        return toKey(opened);
      }),
    ],
  };
}

/** `undefined` for a wrong password, which shows as bad padding or as noise. */
function decrypt(forge: Forge, algorithm: Asn1, encrypted: Asn1, password = ""): Asn1 | undefined {
  const scheme = forge.asn1.derToOid(octets(at(algorithm, 0)));
  // The old schemes take the password as UTF-16, and the new one as UTF-8.
  const secret = scheme === PBES2 ? Buffer.from(password).toString("binary") : password;
  let decipher;
  try {
    decipher = forge.pki.pbe.getCipher(scheme, at(algorithm, 1), secret);
  } catch {
    throw new StoreProblem("is encrypted in a way that is not supported. Export it again with AES");
  }
  try {
    decipher.update(forge.util.createBuffer(octets(encrypted)));
    return decipher.finish() ? forge.asn1.fromDer(decipher.output.getBytes()) : undefined;
  } catch {
    return undefined;
  }
}

function children({ value }: Asn1): Asn1[] {
  if (typeof value === "string") throw new TypeError();
  return value;
}

function at(node: Asn1, ...path: number[]): Asn1 {
  return path.reduce((parent, index) => {
    const child = children(parent)[index];
    if (!child) throw new RangeError();
    return child;
  }, node);
}

/** BER may cut an octet string into pieces. */
function octets({ value }: Asn1): string {
  return typeof value === "string" ? value : value.map(octets).join("");
}
