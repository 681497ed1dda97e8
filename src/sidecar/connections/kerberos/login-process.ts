// The client's side of one GSSAPI login (RFC 4752), as a process of its own. GSSAPI takes its keytab,
// ticket cache and configuration from the environment, and a call to a silent KDC cannot be cancelled.
import { createRequire } from "node:module";
import { messageOf } from "../../../core/log";

/** What this process sends. Its parent answers each token with the broker's, also in base64. */
export type LoginMessage =
  { token: string; isLast: boolean } | { failedTo: "load" | "log in"; error: string };

/** The part of the `kerberos` package that is used. Its own types are installed only with it. */
interface Kerberos {
  GSS_MECH_OID_KRB5: number;
  initializeClient(
    service: string,
    options: { principal?: string; mechOID: number },
  ): Promise<{
    contextComplete: boolean;
    step(challenge: string): Promise<string | null>;
    unwrap(message: string): Promise<string>;
    wrap(message: string): Promise<string>;
  }>;
}

/** No security layer, so no buffer size, and no other identity to act as. */
const NO_SECURITY_LAYER = Buffer.of(1, 0, 0, 0).toString("base64");

function send(message: LoginMessage): void {
  process.send?.(message);
}

function exchange(token: string | null): Promise<string> {
  send({ token: token ?? "", isLast: false });
  return new Promise((resolve) => process.once("message", resolve));
}

async function logIn(kerberos: Kerberos, service: string, principal?: string) {
  const mechOID = kerberos.GSS_MECH_OID_KRB5;
  const client = await kerberos.initializeClient(service, { principal, mechOID });
  let challenge = "";
  while (!client.contextComplete) challenge = await exchange(await client.step(challenge));
  // The broker's offer of security layers. To unwrap it proves that it is from the broker.
  await client.unwrap(challenge);
  send({ token: await client.wrap(NO_SECURITY_LAYER), isLast: true });
}

function main([service = "", principal]: string[]): void {
  process.on("disconnect", () => process.exit());
  let kerberos;
  try {
    // The package is not bundled: only some builds have it, with its native part.
    kerberos = createRequire(__filename)("./kerberos") as Kerberos;
  } catch (error) {
    return send({ failedTo: "load", error: messageOf(error) });
  }
  logIn(kerberos, service, principal).catch((error: unknown) => {
    send({ failedTo: "log in", error: messageOf(error) });
  });
}

main(process.argv.slice(2));
