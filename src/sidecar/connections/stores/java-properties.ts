import { MASK } from "../../../protocol/secret";
import type { Keystore, Truststore } from "../../../protocol/tls";
import { certificatesAsText, isEncrypted } from "./pem";
import { formatOf, fullPath, readStoreFile, type StoreFormat } from "./store-file";
import { readKeystore, readTruststore } from "./store-source";

// Java expands no `~`, believes the stated type, and refuses any password that a PEM file does not
// need. It reads neither a folder nor a key that is in a file apart, so those are given as PEM text.

export type Properties = Record<string, string | undefined>;

export async function truststoreProperties(store: Truststore): Promise<Properties> {
  const file = await readFileOf(store);
  const text = file ? undefined : await readTruststore(store).catch(() => undefined);
  if (text) {
    return {
      "ssl.truststore.type": "PEM",
      "ssl.truststore.certificates": certificatesAsText(text),
    };
  }
  const format = formatFor(store, file);
  return {
    "ssl.truststore.location": store.path && fullPath(store.path),
    "ssl.truststore.type": format,
    "ssl.truststore.password": maskIf(format !== "PEM" && store.password),
  };
}

export async function keystoreProperties(store: Keystore): Promise<Properties> {
  if (store.path === undefined || store.key || store.key_path) return keyPairProperties(store);
  const file = await readFileOf(store);
  const format = formatFor(store, file);
  const secret = store.password ?? store.key_password;
  const keySecret = format === "PEM" ? (!file || isEncrypted(file)) && secret : store.key_password;
  return {
    "ssl.keystore.location": fullPath(store.path),
    "ssl.keystore.type": format,
    "ssl.keystore.password": maskIf(format !== "PEM" && secret),
    "ssl.key.password": maskIf(keySecret),
  };
}

async function keyPairProperties(store: Keystore): Promise<Properties> {
  const [certificate, key] = await readKeystore(store).catch(() => []);
  const secret = store.key_password ?? store.password;
  return {
    "ssl.keystore.type": "PEM",
    "ssl.keystore.certificate.chain": certificate ? certificatesAsText(certificate) : MASK,
    "ssl.keystore.key": MASK,
    "ssl.key.password": maskIf((!key || isEncrypted(key)) && secret),
  };
}

const maskIf = (secret: object | false | undefined) => (secret ? MASK : undefined);

async function readFileOf({ path }: Truststore): Promise<Buffer | undefined> {
  return path === undefined ? undefined : readStoreFile(path).catch(() => undefined);
}

/** A file that cannot be read here is judged by its name: the properties may be for another machine. */
function formatFor({ path = "", type }: Truststore, file: Buffer | undefined): StoreFormat {
  const actual = file && formatOf(file);
  if (actual) return actual;
  if (type && type !== "UNKNOWN") return type;
  if (/\.jks$/i.test(path)) return "JKS";
  return /\.(p12|pfx)$/i.test(path) ? "PKCS12" : "PEM";
}
