import type { ConnectionOptions } from "node:tls";
import { defaultRoots } from "../../../platform/node/trust";
import type { Keystore, TlsSettings, Truststore } from "../../../protocol/tls";
import type { TlsChoices } from "./client-certificate";
import type { Identity } from "./open-store";
import { storeFault } from "./store-file";
import { describeStore, readKeystore, readTruststore } from "./store-source";

/** Turns one part's TLS settings into Node's options. */
export class TlsStores {
  readonly #anchors;
  readonly #issuerAnchors;
  readonly #identities;

  /** @param issuerTruststore for the token endpoint of OAuth credentials */
  constructor(
    private readonly settings: TlsSettings | undefined,
    issuerTruststore: Truststore | undefined,
    private readonly addedRoots: () => readonly string[],
  ) {
    this.#anchors = settings?.truststore && truststoreLoader(settings.truststore);
    this.#issuerAnchors = issuerTruststore && truststoreLoader(issuerTruststore);
    this.#identities = settings?.keystore && keystoreLoader(settings.keystore);
  }

  /** `undefined` for plaintext. */
  async forServer(): Promise<TlsChoices | undefined> {
    if (!this.settings) return undefined;
    const hostCheck = this.settings.verify_hostname ? {} : { checkServerIdentity: () => undefined };
    if (!this.#anchors && !this.#identities) return [hostCheck];
    const anchors = await this.#anchors?.();
    const anonymous = { ...hostCheck, ...trusting(anchors ?? (await this.#roots())) };
    const identities = likeliestFirst((await this.#identities?.()) ?? [], anchors ?? []);
    const choices: ConnectionOptions[] = identities.map(({ key, cert }) => ({
      ...anonymous,
      key,
      cert,
    }));
    // Going on without a certificate would hide from its owner that it has run out.
    if (identities.every(({ validUntil }) => validUntil > Date.now())) choices.push(anonymous);
    const [first = anonymous, ...others] = choices;
    return [first, ...others];
  }

  /** A token endpoint without a trust store may have a public certificate, or the cluster's CA. */
  async forIssuer(): Promise<ConnectionOptions> {
    if (this.#issuerAnchors) return trusting(await this.#issuerAnchors());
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

/** One CA usually issues the certificates of both the servers and their clients. */
function likeliestFirst(identities: Identity[], anchors: string[]): Identity[] {
  if (identities.length < 2) return identities;
  const likely = identities.filter((identity) => identity.isIssuedByAny(anchors));
  return [...new Set([...likely, ...identities])];
}

function truststoreLoader(store: Truststore) {
  return storeLoader(
    describeStore("trust store", store),
    async () => [await readTruststore(store)],
    async (files) => (await import("./open-store")).anchorsIn(files, store),
  );
}

function keystoreLoader(store: Keystore) {
  return storeLoader(
    describeStore("key store", store),
    () => readKeystore(store),
    async (files) => (await import("./open-store")).identitiesIn(files, store),
  );
}

/**
 * Reads a store each time, so that a renewed certificate needs no edit, and opens it only when it
 * has changed: deriving a store's key is slow by design.
 */
function storeLoader<T>(
  description: string,
  read: () => Promise<Buffer[]>,
  open: (files: Buffer[]) => Promise<T>,
) {
  let last: { bytes: Buffer; opened: Promise<T> } | undefined;
  return async (): Promise<T> => {
    try {
      const files = await read();
      const bytes = Buffer.concat(files);
      if (!last?.bytes.equals(bytes)) last = { bytes, opened: open(files) };
      return await last.opened;
    } catch (error) {
      throw storeFault(description, error);
    }
  };
}
