import { promises as fs } from "node:fs";
import { isIP } from "node:net";
import type { ConnectionOptions, SecureContext } from "node:tls";

/** `node:tls`, with the function that Node gained in 22.15. */
interface TlsModule {
  rootCertificates: readonly string[];
  getCACertificates?: (type: "default" | "system") => string[];
  createSecureContext(options: { ca: string[]; allowPartialTrustChain: boolean }): SecureContext;
}

/** Node's roots and `NODE_EXTRA_CA_CERTS`, and the system's store where the runtime can read it. */
export async function defaultRoots(
  tls: TlsModule,
  extraFile = process.env.NODE_EXTRA_CA_CERTS,
): Promise<string[]> {
  if (tls.getCACertificates) {
    return [...tls.getCACertificates("default"), ...tls.getCACertificates("system")];
  }
  // Node has already warned at start-up if the file cannot be read.
  const extra = extraFile && (await fs.readFile(extraFile, "utf8").catch(() => ""));
  return extra ? [...tls.rootCertificates, extra] : [...tls.rootCertificates];
}

/** The name to send as SNI, which may be neither an IP address nor end in a dot (RFC 6066). */
export function serverNameOf(host: string): string | undefined {
  return isIP(host) ? undefined : host.replace(/\.$/, "");
}

/** Makes options that name no CA of their own trust `defaultRoots`. */
export type SystemTrust = <Options extends Pick<ConnectionOptions, "ca">>(
  options: Options,
) => Promise<Options>;

/**
 * The roots are parsed on first use, and once: it is slow.
 * @param added more certificates to trust. It gives another array when they change.
 */
export function lazySystemTrust(added?: () => readonly string[]): SystemTrust {
  let context: Promise<SecureContext | undefined> | undefined;
  let lastAdded: readonly string[] | undefined;
  return async (options) => {
    if (options.ca) return options;
    const more = added?.();
    if (more !== lastAdded) context = undefined;
    lastAdded = more;
    context ??= import("node:tls").then(async (tls: TlsModule) => {
      if (!tls.getCACertificates && !more?.length) return undefined;
      const ca = [...(await defaultRoots(tls)), ...(more ?? [])];
      return tls.createSecureContext({ ca, allowPartialTrustChain: Boolean(more?.length) });
    });
    return { ...options, secureContext: await context };
  };
}
