import type { ConnectionOptions } from "node:tls";
import { defaultRoots } from "../../../platform/node/trust";
import type { TlsSettings } from "../../../protocol/tls";

/** Turns one part's TLS settings into Node's options. */
export class TlsStores {
  readonly #anchors;
  readonly #identity;

  constructor(
    private readonly settings: TlsSettings,
    private readonly addedRoots: () => readonly string[],
  ) {
    const { truststore, keystore } = settings;
    this.#anchors =
      truststore &&
      follow("trust store", truststore.path, async (bytes) =>
        (await import("./open-store")).anchorsIn(bytes, truststore),
      );
    this.#identity =
      keystore &&
      follow("key store", keystore.path, async (bytes) =>
        (await import("./open-store")).identityIn(bytes, keystore),
      );
  }

  async forServer(): Promise<ConnectionOptions> {
    const naming = this.settings.verify_hostname ? {} : { checkServerIdentity: () => undefined };
    if (!this.#anchors && !this.#identity) return naming;
    const anchors = await (this.#anchors?.() ?? this.#roots());
    return { ...naming, ...trusting(anchors), ...(await this.#identity?.()) };
  }

  /** For a token endpoint: it may have a public certificate, or share the cluster's private CA. */
  async forIssuer(): Promise<ConnectionOptions> {
    return this.#anchors ? trusting([...(await this.#roots()), ...(await this.#anchors())]) : {};
  }

  async #roots(): Promise<string[]> {
    return [...(await defaultRoots(await import("node:tls"))), ...this.addedRoots()];
  }
}

/** Java ends a chain at any trusted certificate. Node would go on to a self-signed one. */
function trusting(ca: string[]): ConnectionOptions {
  return { ca, allowPartialTrustChain: true };
}

/**
 * Reads the file each time, so that a renewed certificate needs no edit, and opens it only when it
 * has changed: deriving a store's key is slow by design.
 */
function follow<T>(role: string, path: string, open: (bytes: Buffer) => Promise<T>) {
  let last: { bytes: Buffer; opened: Promise<T> } | undefined;
  return async (): Promise<T> => {
    const { readStoreFile, storeFault } = await import("./store-file");
    try {
      const bytes = await readStoreFile(path);
      if (!last?.bytes.equals(bytes)) last = { bytes, opened: open(bytes) };
      return await last.opened;
    } catch (error) {
      throw storeFault(role, path, error);
    }
  };
}
