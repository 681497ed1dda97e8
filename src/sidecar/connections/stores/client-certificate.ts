import type { ConnectionOptions } from "node:tls";
import { toFault } from "../../../platform/fault";

/** TLS options for one server. They differ only in the client certificate, with the likeliest first. */
export type TlsChoices = [ConnectionOptions, ...ConnectionOptions[]];

/**
 * Connects with each choice in turn, until the server takes one. Java picks its certificate by the
 * CAs that the server names in the handshake, and Node does not show a client that list.
 */
export async function withAcceptedCertificate<T>(
  choices: TlsChoices | undefined,
  connect: (tls: ConnectionOptions | undefined) => Promise<T>,
): Promise<T> {
  const errors: unknown[] = [];
  for (const tls of choices ?? [undefined]) {
    try {
      return await connect(tls);
    } catch (error) {
      errors.push(error);
      // A server rejects a certificate with an alert, or simply hangs up. Neither is a lasting fault.
      if (toFault(error).kind === "lasting") break;
    }
  }
  throw errors[0];
}
