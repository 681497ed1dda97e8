import { Fault } from "../../../platform/fault";
import type { KerberosCredentials } from "../../../protocol/credentials";
import { TokenFault } from "../checks/part";
import type { LoginMessage } from "./login-process";

type Failure = Extract<LoginMessage, { error: string }>;

/** GSSAPI gives only a text. These patterns are for MIT's, Heimdal's and Windows's. */
export function kerberosFault(
  { failedTo, error }: Failure,
  credentials: KerberosCredentials,
  host: string,
): Fault {
  const [detail = ""] = error.replace(/^Unspecified GSS failure\.[^:]*: /, "").split("\n");
  if (failedTo === "load") {
    const cure = "It needs this platform's build, and the system's GSSAPI library";
    return new Fault(`Kerberos's native part cannot be loaded. ${cure}. ${detail}`, "lasting");
  }
  if (/Server .*not found in Kerberos database|Server .*unknown|target is unknown/i.test(error)) {
    const service = `${credentials.service_name}/${host}`;
    const cure = "Check the service name, and that the broker is named as in its principal";
    return new Fault(`The KDC does not know the service ${service}. ${cure}.`, "lasting");
  }
  if (/Cannot contact any KDC|unable to reach any KDC|No authority could be/i.test(error)) {
    return new Fault("No Kerberos KDC can be reached.", "transient");
  }
  if (/Cannot find KDC|default realm|configuration file/i.test(error)) {
    const cure = "Check the principal's realm, and krb5.conf";
    return new Fault(`The Kerberos configuration names no KDC for the realm. ${cure}.`, "lasting");
  }
  if (/Clock skew/i.test(error)) {
    return new Fault("This machine's clock is too far from the Kerberos KDC's.", "lasting");
  }
  const fault = credentials.keytab_path
    ? keytabFault(error, credentials)
    : ticketFault(error, credentials);
  return fault ?? new Fault(`The Kerberos login failed: ${detail}`, "lasting");
}

const NO_CREDENTIALS =
  /No (Kerberos )?credentials|Can't find client principal|no suitable keys|does not match desired/i;

function keytabFault(error: string, { principal = "" }: KerberosCredentials): Fault | undefined {
  if (/Preauthentication failed|Password incorrect|integrity check failed/i.test(error)) {
    return new Fault(`The KDC refused the keytab's key for ${principal}.`, "refused");
  }
  if (/Client .*not found in Kerberos database|Client .*unknown/i.test(error)) {
    return new Fault(`The KDC does not know the principal ${principal}.`, "refused");
  }
  if (/revoked|expired/i.test(error)) {
    return new Fault(`The Kerberos account ${principal} is locked or has expired.`, "refused");
  }
  if (NO_CREDENTIALS.test(error)) {
    return new Fault(`The keytab has no key for ${principal}.`, "lasting");
  }
  return undefined;
}

function ticketFault(error: string, { principal }: KerberosCredentials): Fault | undefined {
  const cure = "Run kinit.";
  if (/expired/i.test(error)) {
    return new TokenFault(`The Kerberos ticket has expired. ${cure}`, "refused");
  }
  if (NO_CREDENTIALS.test(error)) {
    const whose = principal ? ` for ${principal}` : "";
    return new TokenFault(`There is no Kerberos ticket${whose}. ${cure}`, "refused");
  }
  return undefined;
}
