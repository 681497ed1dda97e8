import { allowedCredentials, type CredentialKind } from "../../protocol/credentials";
import { type Answers, choices, type Question, unasked } from "./question";

const credentialForms: Record<CredentialKind, { label: string; fields: Question[] }> = {
  password: {
    label: "Username and password",
    fields: [
      { key: "username", prompt: "Username" },
      { key: "password", prompt: "Password", secret: true },
    ],
  },
  apiKey: {
    label: "API key",
    fields: [
      { key: "api_key", prompt: "API key" },
      { key: "api_secret", prompt: "API secret", secret: true },
    ],
  },
  scram: {
    label: "SCRAM",
    fields: [
      {
        key: "hash_algorithm",
        prompt: "Hash algorithm",
        choices: choices({ SCRAM_SHA_512: "SCRAM-SHA-512", SCRAM_SHA_256: "SCRAM-SHA-256" }),
      },
      { key: "scram_username", prompt: "Username" },
      { key: "scram_password", prompt: "Password", secret: true },
    ],
  },
  oauth: {
    label: "OAuth client credentials",
    fields: [
      { key: "tokens_url", prompt: "Token endpoint", example: "https://login.example.com/token" },
      { key: "client_id", prompt: "Client ID" },
      { key: "client_secret", prompt: "Client secret", secret: true, optional: true },
      { key: "scope", prompt: "Scope", optional: true },
      { key: "audience", prompt: "Audience", optional: true },
      { key: "ccloud_logical_cluster_id", prompt: "Confluent Cloud cluster ID", optional: true },
      {
        key: "ccloud_identity_pool_id",
        prompt: "Confluent Cloud identity pool ID",
        optional: true,
      },
      ...unasked(
        "connect_timeout_millis",
        "truststore.path",
        "truststore.certificates",
        "truststore.password",
        "truststore.type",
      ),
    ],
  },
  token: {
    label: "Access token",
    fields: [{ key: "access_token", prompt: "Access token", secret: true }],
  },
  kerberos: {
    label: "Kerberos",
    fields: [
      {
        key: "keytab_path",
        prompt: "Full path of a keytab, to use in place of your own ticket",
        optional: true,
      },
      { key: "principal", prompt: "Principal", example: "app@EXAMPLE.COM", optional: true },
      { key: "service_name", prompt: "The brokers' service name", suggestion: "kafka" },
    ],
  },
};

export function* credentialQuestions(
  part: keyof typeof allowedCredentials,
  title: string,
  answers: Answers,
): Generator<Question> {
  const kinds: readonly CredentialKind[] = allowedCredentials[part];
  const offer = kinds.map((value) => ({ value, label: credentialForms[value].label }));
  const none = part === "ccloud_config" ? [] : choices({ none: "No credentials" });
  yield { key: `?${part}.auth`, prompt: `${title}: credentials`, choices: [...none, ...offer] };
  const kind = kinds.find((kind) => kind === answers[`?${part}.auth`]);
  for (const field of kind ? credentialForms[kind].fields : []) {
    yield { ...field, key: `${part}.credentials.${field.key}` };
  }
}
