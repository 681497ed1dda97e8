import { MASK } from "../../../protocol/secret";
import type { Keystore, TlsSettings } from "../../../protocol/tls";
import { isEncrypted } from "./pem";
import { formatOf, fullPath, readStoreFile, type StoreFormat } from "./store-file";

/**
 * The stores as Java must be told of them. It expands no `~`, believes the stated type, and refuses
 * any password that a PEM file does not need.
 */
export async function storeProperties({ truststore, keystore }: TlsSettings) {
  const [trust, key] = [truststore && (await look(truststore)), keystore && (await look(keystore))];
  const secret = keystore?.password ?? keystore?.key_password;
  const keySecret = key?.format === "PEM" ? key.isEncrypted && secret : keystore?.key_password;
  return {
    "ssl.truststore.location": trust?.path,
    "ssl.truststore.type": trust?.format,
    "ssl.truststore.password": masked(trust?.format !== "PEM" && truststore?.password),
    "ssl.keystore.location": key?.path,
    "ssl.keystore.type": key?.format,
    "ssl.keystore.password": masked(key?.format !== "PEM" && secret),
    "ssl.key.password": masked(keySecret),
  };
}

const masked = (secret: object | false | undefined) => (secret ? MASK : undefined);

async function look(store: Keystore) {
  const bytes = await readStoreFile(store.path).catch(() => undefined);
  return {
    path: fullPath(store.path),
    format: (bytes && formatOf(bytes)) ?? presumedFormat(store),
    isEncrypted: !bytes || isEncrypted(bytes),
  };
}

/** For a file that cannot be read here. The properties may be meant for another machine. */
function presumedFormat({ path, type }: Keystore): StoreFormat {
  if (type && type !== "UNKNOWN") return type;
  if (/\.jks$/i.test(path)) return "JKS";
  return /\.(p12|pfx)$/i.test(path) ? "PKCS12" : "PEM";
}
