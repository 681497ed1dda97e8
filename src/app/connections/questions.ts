import { parseBootstrap } from "../../protocol/addresses";
import type { ConnectionType } from "../../protocol/connection-spec";
import { allowedCredentials, type CredentialKind } from "../../protocol/credentials";
import { describeType } from "./wording";

export interface Choice {
  value: string;
  label: string;
  detail?: string;
}

export interface Question {
  /** The spec's field, as a dotted path. One that starts with `?` only steers the flow. */
  key: string;
  prompt: string;
  choices?: Choice[];
  example?: string;
  secret?: boolean;
  optional?: boolean;
}

export type Answers = Readonly<Record<string, string>>;

const typeDetails: Record<ConnectionType, string> = {
  DIRECT: "Any Kafka cluster or Schema Registry, by its address",
  LOCAL: "Plaintext Kafka or Confluent Local on this machine",
  CCLOUD: "Your organization, with a Cloud API key or a token",
};

const optional = true;
const secret = true;

const credentialForms: Record<CredentialKind, { label: string; fields: Question[] }> = {
  password: {
    label: "Username and password",
    fields: [
      { key: "username", prompt: "Username" },
      { key: "password", prompt: "Password", secret },
    ],
  },
  apiKey: {
    label: "API key",
    fields: [
      { key: "api_key", prompt: "API key" },
      { key: "api_secret", prompt: "API secret", secret },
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
      { key: "scram_password", prompt: "Password", secret },
    ],
  },
  oauth: {
    label: "OAuth client credentials",
    fields: [
      { key: "tokens_url", prompt: "Token endpoint", example: "https://login.example.com/token" },
      { key: "client_id", prompt: "Client ID" },
      { key: "client_secret", prompt: "Client secret", secret, optional },
      { key: "scope", prompt: "Scope", optional },
      { key: "ccloud_logical_cluster_id", prompt: "Confluent Cloud cluster ID", optional },
      { key: "ccloud_identity_pool_id", prompt: "Confluent Cloud identity pool ID", optional },
    ],
  },
  token: {
    label: "Access token",
    fields: [{ key: "access_token", prompt: "Access token", secret }],
  },
};

function choices(labels: Record<string, string>): Choice[] {
  return Object.entries(labels).map(([value, label]) => ({ value, label }));
}

/** The flow as it stands after these answers. With no `types` to pick from, the type is settled. */
export function* questionsFor(answers: Answers, types: ConnectionType[] = []): Generator<Question> {
  if (types.length > 0) {
    const offer = types.map((value) => ({
      value,
      label: describeType(value),
      detail: typeDetails[value],
    }));
    yield { key: "type", prompt: "What do you want to connect to?", choices: offer };
  }
  yield { key: "name", prompt: "A name for this connection" };
  if (answers.type === "LOCAL") yield* localQuestions();
  if (answers.type === "DIRECT") yield* directQuestions(answers);
  if (answers.type === "CCLOUD") {
    yield* credentialQuestions("ccloud_config", "Confluent Cloud", answers);
    const prompt = "Organization ID, if the credentials have more than one";
    yield { key: "ccloud_config.organization_id", prompt, optional };
  }
}

function localQuestions(): Question[] {
  return [
    { key: "bootstrap-servers", prompt: "Kafka address", example: "localhost:9092" },
    {
      key: "kafka-rest-uri",
      prompt: "Confluent Local's REST proxy",
      example: "http://localhost:8082",
    },
    { key: "schema-registry-uri", prompt: "Schema Registry", example: "http://localhost:8081" },
  ].map((question) => ({ ...question, key: `local_config.${question.key}`, optional }));
}

function* directQuestions(answers: Answers): Generator<Question> {
  const [serversKey, uriKey] = ["kafka_cluster.bootstrap_servers", "schema_registry.uri"];
  const [servers, uri] = [answers[serversKey]?.trim(), answers[uriKey]?.trim()];
  const example = "broker-1.example.com:9092, broker-2.example.com:9092";
  yield { key: serversKey, prompt: "Kafka bootstrap servers", example, optional };
  if (servers) {
    const parsed = parseBootstrap(servers);
    yield* tlsQuestions(
      "kafka_cluster",
      "Kafka",
      "tls" in parsed ? parsed.tls : undefined,
      answers,
    );
    yield* credentialQuestions("kafka_cluster", "Kafka", answers);
  }
  const registry = { key: uriKey, prompt: "Schema Registry URL", optional: Boolean(servers) };
  yield { ...registry, example: "https://registry.example.com" };
  if (uri) {
    yield* tlsQuestions("schema_registry", "Schema Registry", /^https/i.test(uri), answers);
    yield* credentialQuestions("schema_registry", "Schema Registry", answers);
  }
}

/** @param byAddress what the address itself says about TLS, if anything */
function* tlsQuestions(
  part: string,
  title: string,
  byAddress: boolean | undefined,
  answers: Answers,
): Generator<Question> {
  if (byAddress === false) return;
  const modes = { tls: "TLS", ca: "TLS with a private CA", mutual: "Mutual TLS" };
  const offer = choices(byAddress ? modes : { ...modes, none: "No TLS" });
  yield { key: `?${part}.tls`, prompt: `${title}: encryption`, choices: offer };
  const mode = answers[`?${part}.tls`];
  if (mode !== "ca" && mode !== "mutual") return;

  const ssl = `${part}.ssl`;
  const prompt = "Full path of the CA's certificate (PEM)";
  yield { key: `${ssl}.truststore.path`, prompt, optional: mode === "mutual" };
  if (mode === "mutual") {
    const prompt = "Full path of your certificate and key (one PEM file, or PKCS12)";
    yield { key: `${ssl}.keystore.path`, prompt };
    yield { key: `${ssl}.keystore.password`, prompt: "Its password", secret, optional };
  }
  const verify = choices({
    true: "Check the host name",
    false: "Accept any host name from this CA",
  });
  yield { key: `${ssl}.verify_hostname`, prompt: "The server's certificate", choices: verify };
}

function* credentialQuestions(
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
