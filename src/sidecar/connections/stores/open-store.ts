import { type KeyObject, X509Certificate } from "node:crypto";
import { createSecureContext } from "node:tls";
import type { Keystore, Truststore } from "../../../protocol/tls";
import { readJks } from "./jks";
import { readPem } from "./pem";
import { readPkcs12 } from "./pkcs12";
import { formatOf, type StoreContents, StoreProblem } from "./store-file";

/** A key and its chain of certificates, as PEM. */
export interface Identity {
  key: string;
  cert: string;
  validUntil: number;
  isIssuedByAny(authorities: string[]): boolean;
}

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

async function contentsOfAll(files: Buffer[], password?: string): Promise<StoreContents> {
  const stores = await Promise.all(files.map((bytes) => contentsOf(bytes, password)));
  return {
    certificates: stores.flatMap(({ certificates }) => certificates),
    keys: stores.flatMap(({ keys }) => keys),
  };
}

/** Every certificate, as PEM. */
export async function anchorsIn(files: Buffer[], { password }: Truststore): Promise<string[]> {
  const { certificates } = await contentsOfAll(files, password?.reveal());
  if (certificates.length === 0) throw new StoreProblem("holds no certificate");
  return certificates.map(String);
}

/** Every key that can be used, in the store's order. If there is none, the first one says why. */
export async function identitiesIn(files: Buffer[], { password, key_password }: Keystore) {
  const { certificates, keys } = await contentsOfAll(files, (password ?? key_password)?.reveal());
  if (keys.length === 0) throw new StoreProblem("holds no private key");
  const identities: Identity[] = [];
  const problems: unknown[] = [];
  for (const unlock of keys) {
    try {
      identities.push(identityOf(unlock((key_password ?? password)?.reveal()), certificates));
    } catch (error) {
      problems.push(error);
    }
  }
  if (identities.length === 0) throw problems[0];
  return identities;
}

function identityOf(privateKey: KeyObject, certificates: X509Certificate[]): Identity {
  const leaf = certificates.find((certificate) => certificate.checkPrivateKey(privateKey));
  if (!leaf) throw new StoreProblem("holds no certificate for its private key");
  const chain = chainFrom(leaf, certificates);
  const key = String(privateKey.export({ type: "pkcs8", format: "pem" }));
  const cert = chain.join("");
  try {
    createSecureContext({ key, cert });
  } catch {
    throw new StoreProblem("holds a key or a certificate that is too weak for TLS");
  }
  return {
    key,
    cert,
    validUntil: Date.parse(leaf.validTo),
    isIssuedByAny: (authorities) =>
      authorities
        .map((pem) => new X509Certificate(pem))
        .some((authority) => chain.some((link) => link.checkIssued(authority))),
  };
}

function chainFrom(leaf: X509Certificate, certificates: X509Certificate[]): X509Certificate[] {
  const others = certificates.filter(({ raw }) => !raw.equals(leaf.raw));
  const issuer = others.find((candidate) => leaf.checkIssued(candidate));
  return [leaf, ...(issuer ? chainFrom(issuer, others) : [])];
}
