import * as v from "valibot";
import { isRecord } from "../core/json";
import { httpEndpoint } from "./addresses";
import { boundedText, filePath } from "./bounded-text";
import { refusal } from "./problems";
import { secretSchema } from "./secret";
import { truststoreSchema } from "./tls";

const name = boundedText(256);
const wholeNumber = "must be a whole number, 0 or more";

const password = v.object({ username: name, password: secretSchema });
const apiKey = v.object({ api_key: name, api_secret: secretSchema });
const scram = v.object({
  hash_algorithm: v.picklist(["SCRAM_SHA_256", "SCRAM_SHA_512"]),
  scram_username: name,
  scram_password: secretSchema,
});
const oauth = v.object({
  tokens_url: httpEndpoint,
  client_id: name,
  client_secret: v.optional(secretSchema),
  scope: v.optional(name),
  audience: v.optional(name),
  /** For a token endpoint whose CA is not the cluster's. */
  truststore: v.optional(truststoreSchema),
  connect_timeout_millis: v.optional(
    v.pipe(v.number(wholeNumber), v.integer(wholeNumber), v.minValue(0, wholeNumber)),
  ),
  ccloud_logical_cluster_id: v.optional(name),
  ccloud_identity_pool_id: v.optional(name),
});
const token = v.object({ access_token: secretSchema });
const kerberos = v.pipe(
  v.object({
    /** Without one, the user's own ticket decides who logs in. */
    principal: v.optional(name),
    keytab_path: v.optional(filePath),
    service_name: v.optional(
      v.pipe(
        name,
        v.regex(/^[^/@]+$/, "must be only the first part of the brokers' principal, as in kafka"),
      ),
      "kafka",
    ),
  }),
  v.forward(
    v.check(
      ({ principal, keytab_path }) => principal !== undefined || keytab_path === undefined,
      "is required with a keytab",
    ),
    ["principal"],
  ),
);

const credentialKinds = { password, apiKey, scram, oauth, token, kerberos };
export type CredentialKind = keyof typeof credentialKinds;
export type OAuthCredentials = v.InferOutput<typeof oauth>;
export type ScramCredentials = v.InferOutput<typeof scram>;
export type KerberosCredentials = v.InferOutput<typeof kerberos>;

/** Credentials are told apart by their keys. */
export function kindsIn(input: unknown): CredentialKind[] {
  const kinds = ["password", "apiKey", "scram", "oauth", "token", "kerberos"] as const;
  return kinds.filter((kind) => hasAny(input, Object.keys(credentialKinds[kind].entries)));
}

function hasAny(input: unknown, keys: string[]): boolean {
  return isRecord(input) && keys.some((key) => key in input);
}

const kindNames: Record<CredentialKind, string> = {
  password: "username and password",
  apiKey: "api_key and api_secret",
  scram: "SCRAM (hash_algorithm, scram_username, scram_password)",
  oauth: "OAuth (tokens_url, client_id)",
  token: "access_token",
  kerberos: "Kerberos (principal)",
};

/** Picks the schema by the keys, so that a problem names one field and not every alternative. */
function credentialsOf<Kind extends CredentialKind>(allowed: readonly Kind[]) {
  const offer = allowed.map((kind) => kindNames[kind]).join("; or ");
  return v.lazy((input) => {
    if (input === undefined) return v.union(allowed.map((kind) => credentialKinds[kind]));
    const present = kindsIn(input);
    if (present.length > 1) {
      return refusal(`mix ${present.map((kind) => kindNames[kind]).join(" with ")}. Give one kind`);
    }
    const kind = allowed.find((candidate) => candidate === present[0]);
    return kind ? credentialKinds[kind] : refusal(`must be ${offer}`);
  });
}

export const allowedCredentials = {
  kafka_cluster: ["password", "apiKey", "scram", "oauth", "kerberos"],
  schema_registry: ["password", "apiKey", "oauth"],
  ccloud_config: ["apiKey", "token"],
} as const;

export const kafkaCredentials = credentialsOf(allowedCredentials.kafka_cluster);
export const registryCredentials = credentialsOf(allowedCredentials.schema_registry);
export const ccloudCredentials = credentialsOf(allowedCredentials.ccloud_config);

export type KafkaCredentials = v.InferOutput<typeof kafkaCredentials>;
export type RegistryCredentials = v.InferOutput<typeof registryCredentials>;

/** A username and an API key travel the same way: as SASL PLAIN, or as HTTP Basic. */
export function loginOf(credentials: v.InferOutput<typeof password | typeof apiKey>) {
  return "api_key" in credentials
    ? { username: credentials.api_key, password: credentials.api_secret }
    : credentials;
}

/** The SASL mechanism, by its name in Kafka. */
export function mechanismOf(credentials: KafkaCredentials): string {
  if ("hash_algorithm" in credentials) return credentials.hash_algorithm.replaceAll("_", "-");
  if ("service_name" in credentials) return "GSSAPI";
  return "tokens_url" in credentials ? "OAUTHBEARER" : "PLAIN";
}
