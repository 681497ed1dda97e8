import type { X509Certificate } from "node:crypto";
import { createSecureContext } from "node:tls";
import type { Keystore, Truststore } from "../../../protocol/tls";
import { readJks } from "./jks";
import { readPem } from "./pem";
import { readPkcs12 } from "./pkcs12";
import { formatOf, type StoreContents, StoreProblem } from "./store-file";

async function contentsOf(bytes: Buffer, password?: string): Promise<StoreContents> {
  switch (formatOf(bytes)) {
    case "PEM":
      return readPem(bytes);
    case "PKCS12":
      return readPkcs12(bytes, password);
    case "JKS":
      return readJks(bytes, password);
    case undefined:
      throw new StoreProblem("is not PEM, PKCS12 or JKS");
  }
}

/** Every certificate, as PEM. */
export async function anchorsIn(bytes: Buffer, { password }: Pick<Truststore, "password">) {
  const { certificates } = await contentsOf(bytes, password?.reveal());
  if (certificates.length === 0) throw new StoreProblem("holds no certificate");
  return certificates.map(String);
}

/** The first key that has a certificate, and the chain from that, as PEM. */
export async function identityIn(bytes: Buffer, { password, key_password }: Keystore) {
  const { certificates, keys } = await contentsOf(bytes, (password ?? key_password)?.reveal());
  if (keys.length === 0) throw new StoreProblem("holds no private key");
  for (const unlock of keys) {
    const key = unlock((key_password ?? password)?.reveal());
    const leaf = certificates.find((certificate) => certificate.checkPrivateKey(key));
    if (!leaf) continue;
    const identity = {
      key: key.export({ type: "pkcs8", format: "pem" }),
      cert: chainFrom(leaf, certificates).join(""),
    };
    try {
      createSecureContext(identity);
    } catch {
      throw new StoreProblem("holds a key or a certificate that is too weak for TLS");
    }
    return identity;
  }
  throw new StoreProblem("holds no certificate for its private key");
}

function chainFrom(leaf: X509Certificate, certificates: X509Certificate[]): X509Certificate[] {
  const others = certificates.filter(({ raw }) => !raw.equals(leaf.raw));
  const issuer = others.find((candidate) => leaf.checkIssued(candidate));
  return [leaf, ...(issuer ? chainFrom(issuer, others) : [])];
}
