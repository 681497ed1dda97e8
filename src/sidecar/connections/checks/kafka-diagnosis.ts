import { isRecord } from "../../../core/json";
import { Fault, toFault } from "../../../platform/fault";
import type { Trouble } from "./kafka-wire";

/** Names the cause of a kafkajs failure. */
export function diagnose(error: unknown, trouble: Trouble, hasCredentials: boolean): Fault {
  const chain = causesOf(error);
  const has = (name: string) => chain.some((link) => link.type === name || link.name === name);
  const known = chain.find((link) => link instanceof Fault) ?? trouble.fault;
  if (known) return toFault(known);

  if (has("UNSUPPORTED_SASL_MECHANISM")) {
    return new Fault("This port does not accept this kind of credentials.", "lasting");
  }
  if (has("ILLEGAL_SASL_STATE")) {
    return new Fault("This port takes no credentials: it does not use SASL.", "lasting");
  }
  // kafkajs gives a connection lost during login the same class as a wrong password.
  const lost = chain.some(({ message }) =>
    /Closed connection|Connection error|Not connected|timed out/.test(String(message)),
  );
  if (has("SASL_AUTHENTICATION_FAILED") || (has("KafkaJSSASLAuthenticationError") && !lost)) {
    return new Fault("The credentials were refused: wrong user name or password.", "refused");
  }
  if (trouble.hungUp) {
    const hint = hasCredentials ? "" : " It may need credentials.";
    return new Fault(`The broker closed the connection.${hint}`, "transient");
  }
  return new Fault("The broker did not describe its cluster.", "transient");
}

function causesOf(error: unknown): Record<string, unknown>[] {
  const chain = new Set<Record<string, unknown>>();
  for (let link = error; isRecord(link) && !chain.has(link); link = link.cause) chain.add(link);
  return [...chain];
}
