import type { Mechanism, SASLOptions } from "kafkajs";
import { Fault } from "../../../platform/fault";
import {
  type KafkaCredentials,
  loginOf,
  type OAuthCredentials,
} from "../../../protocol/credentials";
import type { Secret } from "../../../protocol/secret";

const LENGTH_BYTES = 4;

export function saslOptions(
  credentials: KafkaCredentials,
  token?: Secret,
): SASLOptions | Mechanism {
  if ("tokens_url" in credentials) return oauthBearer(credentials, token);
  if ("hash_algorithm" in credentials) {
    const login = {
      username: credentials.scram_username,
      password: credentials.scram_password.reveal(),
    };
    return credentials.hash_algorithm === "SCRAM_SHA_256"
      ? { mechanism: "scram-sha-256", ...login }
      : { mechanism: "scram-sha-512", ...login };
  }
  const { username, password } = loginOf(credentials);
  return { mechanism: "plain", username, password: password.reveal() };
}

/**
 * RFC 7628. A broker refuses a token by answering with a challenge, not an error code; the mechanism
 * in kafkajs ignores that answer, and so takes a refusal for success.
 */
function oauthBearer(credentials: OAuthCredentials, token?: Secret): Mechanism {
  const { ccloud_logical_cluster_id: cluster, ccloud_identity_pool_id: pool } = credentials;
  const fields = [
    `auth=Bearer ${token?.reveal() ?? ""}`,
    cluster && `logicalCluster=${cluster}`,
    pool && `identityPoolId=${pool}`,
  ];
  const message = Buffer.from(["n,,", ...fields.filter(Boolean), "", ""].join("\x01"));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeInt32BE(message.length);

  return {
    mechanism: "OAUTHBEARER",
    authenticationProvider: ({ saslAuthenticate }) => ({
      async authenticate() {
        const challenged = await saslAuthenticate({
          request: { encode: () => Buffer.concat([length, message]) },
          response: { decode: (bytes) => bytes, parse: (bytes) => bytes.length > LENGTH_BYTES },
        });
        if (challenged) throw new Fault("The credentials' OAuth token was refused.", "refused");
      },
    }),
  };
}
