import { Fault } from "../../../platform/fault";
import {
  type KafkaCredentials,
  loginOf,
  mechanismOf,
  type OAuthCredentials,
} from "../../../protocol/credentials";
import type { Secret } from "../../../protocol/secret";
import type { BrokerConnection } from "./broker-connection";
import { sized, string } from "./bytes";
import { scram, wrongPassword } from "./scram";

const ILLEGAL_SASL_STATE = 34;
const SASL_AUTHENTICATION_FAILED = 58;

/** No other text from a broker is repeated: it may quote what it was sent. */
const NAMED_MECHANISMS = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER", "GSSAPI"];

const tokenRefused = () => new Fault("The credentials' OAuth token was refused.", "refused");

/** @param token for OAuth credentials */
export async function logIn(
  connection: BrokerConnection,
  credentials: KafkaCredentials,
  token?: Secret,
): Promise<void> {
  await agreeOn(connection, mechanismOf(credentials));
  const exchange = (message: string) =>
    connection.ask("saslAuthenticate", [sized(Buffer.from(message))], (reply) => {
      const [error, _explanation, answer] = [reply.int16(), reply.string(), reply.bytes()];
      if (error === SASL_AUTHENTICATION_FAILED) throw token ? tokenRefused() : wrongPassword();
      if (error) throw new Fault(`The login failed with Kafka's error ${error}.`, "transient");
      return answer.toString();
    });

  if ("hash_algorithm" in credentials) return scram(credentials, exchange);
  if ("tokens_url" in credentials) {
    // A broker refuses a token with a challenge, not with an error code.
    if (await exchange(bearerMessage(credentials, token))) throw tokenRefused();
    return;
  }
  const { username, password } = loginOf(credentials);
  await exchange(`\0${username}\0${password.reveal()}`);
}

function agreeOn(connection: BrokerConnection, mechanism: string): Promise<void> {
  return connection.ask("saslHandshake", [string(mechanism)], (reply) => {
    const [error, offered] = [reply.int16(), reply.array(() => reply.string())];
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
