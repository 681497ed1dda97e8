import type { ConnectionOptions } from "node:tls";
import { codeOf, Fault } from "../../../platform/fault";
import { defaultRoots } from "../../../platform/node/trust";
import { storeType, type TlsSettings } from "../../../protocol/tls";

const MAX_STORE_BYTES = 4 * 1024 * 1024;

/** Reads the stores at each check, so that a renewed certificate needs no edit. */
export async function tlsOptions(settings: TlsSettings): Promise<ConnectionOptions> {
  const { truststore, keystore, verify_hostname } = settings;
  const options: ConnectionOptions = verify_hostname
    ? {}
    : { checkServerIdentity: () => undefined };
  if (!truststore && !keystore) return options;

  const tls = await import("node:tls");
  const ca = truststore ? await readTruststore(truststore.path) : await defaultRoots(tls);
  if (!keystore) return { ...options, ca };

  const store = await readStore("key store", keystore.path);
  const identity =
    storeType(keystore) === "PKCS12"
      ? { pfx: store, passphrase: (keystore.password ?? keystore.key_password)?.reveal() }
      : {
          cert: store,
          key: store,
          passphrase: (keystore.key_password ?? keystore.password)?.reveal(),
        };
  try {
    tls.createSecureContext(identity);
  } catch {
    throw new Fault(
      "The key store cannot be opened. Check its password, and that it holds a certificate and its private key.",
      "lasting",
    );
  }
  return { ...options, ca, ...identity };
}

/** For a token endpoint: it may have a public certificate, or share the cluster's private CA. */
export async function issuerTlsOptions(settings?: TlsSettings): Promise<ConnectionOptions> {
  if (!settings?.truststore) return {};
  const roots = await defaultRoots(await import("node:tls"));
  return { ca: [...roots, ...(await readTruststore(settings.truststore.path))] };
}

async function readTruststore(path: string): Promise<string[]> {
  const text = (await readStore("trust store", path)).toString();
  if (text.includes("-----BEGIN CERTIFICATE-----")) return [text];
  throw new Fault("The trust store holds no PEM certificate.", "lasting");
}

async function readStore(name: string, path: string): Promise<Buffer> {
  const [{ readFile, stat }, { homedir }] = [
    await import("node:fs/promises"),
    await import("node:os"),
  ];
  const file = path.replace(/^~(?=[\\/])/, homedir);
  let problem: string;
  try {
    const stats = await stat(file);
    if (stats.isFile() && stats.size <= MAX_STORE_BYTES) return await readFile(file);
    problem = stats.isFile() ? "is larger than 4 MiB" : "is not a file";
  } catch (error) {
    problem = codeOf(error) === "ENOENT" ? "does not exist" : `cannot be read (${codeOf(error)})`;
  }
  throw new Fault(`The ${name} ${path} ${problem}.`, "lasting");
}
