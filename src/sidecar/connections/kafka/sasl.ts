import { Fault } from "../../../platform/fault";
import {
  type KafkaCredentials,
  loginOf,
  mechanismOf,
  type OAuthCredentials,
} from "../../../protocol/credentials";
import type { Secret } from "../../../protocol/secret";
import { type BrokerConnection, HungUp } from "./broker-connection";
import { sized, string } from "./bytes";
import { scram, wrongPassword } from "./scram";

const ILLEGAL_SASL_STATE = 34;
const SASL_AUTHENTICATION_FAILED = 58;

/** No other text from a broker is repeated: it may quote what it was sent. */
const NAMED_MECHANISMS = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER", "GSSAPI"];

export interface SaslOptions {
  credentials: KafkaCredentials;
  /** For OAuth credentials. */
  token?: Secret;
  /** For Kerberos credentials, in place of the system's configuration. */
  kerberosConfigFile?: string;
}

/** The broker closed the connection after it was sent credentials, and may have counted a failure. */
export class HungUpInLogin extends Fault {
  constructor() {
    const hint = "Some do that to refuse the credentials.";
    super(`The broker closed the connection during the login. ${hint}`, "refused");
  }
}

const tokenRefused = () => new Fault("The credentials' OAuth token was refused.", "refused");

/** The KDC has accepted the user by now, so there is no account to lock. */
const ticketRefused = () =>
  new Fault("The broker refused the Kerberos ticket. Check the service name.", "lasting");

export async function logIn(
  connection: BrokerConnection,
  host: string,
  { credentials, token, kerberosConfigFile: configFile }: SaslOptions,
  signal: AbortSignal,
): Promise<void> {
  await agreeOn(connection, mechanismOf(credentials));
  if ("service_name" in credentials) {
    const { logInWithKerberos } = await import("../kerberos/login");
    const exchange = (bytes: Buffer) => authenticate(connection, bytes, ticketRefused);
    return logInWithKerberos({ credentials, host, configFile, exchange }, signal);
  }

  async function exchangeText(message: string): Promise<string> {
    const refusal = token ? tokenRefused : wrongPassword;
    return String(await authenticate(connection, Buffer.from(message), refusal));
  }
  if ("hash_algorithm" in credentials) return scram(credentials, exchangeText);
  if ("tokens_url" in credentials) {
    // A broker refuses a token with a challenge, not with an error code.
    if (await exchangeText(bearerMessage(credentials, token))) throw tokenRefused();
    return;
  }
  const { username, password } = loginOf(credentials);
  await exchangeText(`\0${username}\0${password.reveal()}`);
}

async function authenticate(connection: BrokerConnection, message: Buffer, refusal: () => Fault) {
  try {
    return await connection.ask("saslAuthenticate", [sized(message)], (reply) => {
      const error = reply.int16();
      reply.string(); // The broker's explanation.
      if (error === SASL_AUTHENTICATION_FAILED) throw refusal();
      if (error) throw new Fault(`The login failed with Kafka's error ${error}.`, "transient");
      return reply.bytes();
    });
  } catch (error) {
    throw error instanceof HungUp ? new HungUpInLogin() : error;
  }
}

function agreeOn(connection: BrokerConnection, mechanism: string): Promise<void> {
  return connection.ask("saslHandshake", [string(mechanism)], (reply) => {
    const error = reply.int16();
    const offered = reply.array(() => reply.string());
    if (!error) return;
    if (error === ILLEGAL_SASL_STATE) {
      throw new Fault("This port takes no credentials: it does not use SASL.", "lasting");
    }
    const named = NAMED_MECHANISMS.filter((name) => offered.includes(name)).join(", ");
    const offer = named && ` It takes ${named}.`;
    throw new Fault(`This port does not accept this kind of credentials.${offer}`, "lasting");
  });
}

/** RFC 7628. */
function bearerMessage(credentials: OAuthCredentials, token?: Secret): string {
  const { ccloud_logical_cluster_id: cluster, ccloud_identity_pool_id: pool } = credentials;
  const fields = [
    `auth=Bearer ${token?.reveal() ?? ""}`,
    cluster && `logicalCluster=${cluster}`,
    pool && `identityPoolId=${pool}`,
  ];
  return ["n,,", ...fields.filter(Boolean), "", ""].join("\x01");
}
