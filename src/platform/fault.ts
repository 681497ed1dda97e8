import { isRecord } from "../core/json";

/**
 * - `transient`: the network, or a struggling server. It may pass by itself.
 * - `refused`: credentials were rejected, so trying again could lock the account.
 * - `lasting`: something is set up wrongly.
 */
type FaultKind = "transient" | "refused" | "lasting";

/**
 * Why a remote system could not be used. The same fault always has the same message, and no message
 * quotes a URL or a reply: either could hold a secret.
 */
export class Fault extends Error {
  constructor(
    message: string,
    readonly kind: FaultKind,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }

  /** The same fault, saying where it happened. */
  at(place: string): Fault {
    return new Fault(`${place}: ${this.message}`, this.kind, this.retryAfterMs);
  }
}

export const timedOut = () => new Fault("Timed out waiting for an answer.", "transient");

export const notTls = () =>
  new Fault("The TLS handshake failed. Is this a plaintext port?", "lasting");

export const UNTRUSTED_CA = /SELF_SIGNED|^UNABLE_TO_|^CERT_/;

const causes: [code: RegExp, message: string, kind: FaultKind][] = [
  [/^ECONNREFUSED/, "Connection refused.", "transient"],
  [/^ENOTFOUND|^EAI_/, "Host name not found.", "transient"],
  [/^E(HOST|NET)(UNREACH|DOWN)|^EADDRNOTAVAIL/, "The host is unreachable.", "transient"],
  [/^ETIMEDOUT/, timedOut().message, "transient"],
  [/^ECONNRESET|^EPIPE|PREMATURE_CLOSE/, "The connection was cut off.", "transient"],
  [/^Z_|^ERR__ERROR_|^ZSTD_/, "The compressed reply is damaged or cut off.", "transient"],
  [/^HPE_/, "The reply is not HTTP. Is this a TLS port, or another service?", "lasting"],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/, notTls().message, "lasting"],
  [
    /ALERT.*(CERTIFICATE|UNKNOWN_CA)/,
    "The server wants a client certificate that it trusts.",
    "refused",
  ],
  [/ALTNAME_INVALID/, "The server's certificate is for another host name.", "lasting"],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET/, "The server's certificate is out of date.", "lasting"],
  [UNTRUSTED_CA, "The server's certificate is not from a trusted CA.", "lasting"],
  [/^ERR_SSL|^EPROTO/, "The TLS handshake failed.", "lasting"],
  [/^ERR_INVALID_CHAR/, "The credentials hold a character that HTTP cannot send.", "lasting"],
];

export function codeOf(error: unknown): string | undefined {
  return isRecord(error) && typeof error.code === "string" ? error.code : undefined;
}

export function toFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const code = codeOf(error) ?? (error instanceof Error ? error.name : "unknown");
  // A TLS failure during a write is a bare EPROTO, with OpenSSL's reason only in its text.
  const reason = code === "EPROTO" ? String(error).toUpperCase().replaceAll(" ", "_") : "";
  const cause = causes.find(([pattern]) => pattern.test(`${code} ${reason}`));
  return cause ? new Fault(cause[1], cause[2]) : new Fault(`Failed with ${code}.`, "transient");
}

export function statusFault(status: number, retryAfterMs = 0): Fault {
  if (status === 401 || status === 403) {
    return new Fault(`The credentials were refused (HTTP ${status}).`, "refused", retryAfterMs);
  }
  if (status === 407) return new Fault("The proxy wants valid credentials (HTTP 407).", "lasting");
  const kind = status >= 500 || status === 429 || status === 408 ? "transient" : "lasting";
  return new Fault(`The server answered HTTP ${status}.`, kind, retryAfterMs);
}

/** For a proxy that answers `CONNECT` with this status, and opens no tunnel. */
export function tunnelFault(status: number): Fault {
  if (status === 407) return statusFault(status);
  return status >= 500
    ? new Fault(`The proxy could not reach this address (HTTP ${status}).`, "transient")
    : new Fault(`The proxy does not allow this address (HTTP ${status}).`, "lasting");
}

/** Blames the proxy for a network error. Any other error is given back as it is. */
export function proxyError(error: unknown): unknown {
  if (toFault(error).kind !== "transient") return error;
  return new Fault("The proxy could not be reached, or hung up.", "transient");
}

const MAX_RETRY_AFTER_MS = 3_600_000;

/** Seconds or a date, as milliseconds from now. An hour at most, so a typo cannot stop polling. */
export function parseRetryAfter(header = "", now = Date.now()): number {
  const ms = /^\s*\d+\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return ms > 0 ? Math.min(ms, MAX_RETRY_AFTER_MS) : 0;
}
