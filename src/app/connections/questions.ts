import { parseBootstrap } from "../../protocol/addresses";
import type { ConnectionType } from "../../protocol/connection-spec";
import { credentialQuestions } from "./credential-questions";
import { type Answers, choices, type Question } from "./question";
import { describeType } from "./wording";

const typeDetails: Record<ConnectionType, string> = {
  DIRECT: "Any Kafka cluster or Schema Registry, by its address",
  LOCAL: "Plaintext Kafka or Confluent Local on this machine",
  CCLOUD: "Your organization, with a Cloud API key or a token",
};

const optional = true;
const secret = true;
const unasked = true;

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
  const ssl = `${part}.ssl`;
  yield { key: `?${part}.anyHost`, prompt: "", unasked };
  if (mode === "ca" || mode === "mutual") yield* storeQuestions(ssl, mode === "mutual", answers);
  else if (mode !== "tls" || !answers[`?${part}.anyHost`]) return;
  const verify = choices({
    true: "Check the host name",
    false: "Accept any host name from this CA",
  });
  yield { key: `${ssl}.verify_hostname`, prompt: "The server's certificate", choices: verify };
}

function* storeQuestions(ssl: string, isMutual: boolean, answers: Answers): Generator<Question> {
  const formats = "(PEM, PKCS12 or JKS)";
  const prompt = `Full path of the CA's certificate or trust store ${formats}`;
  yield { key: `${ssl}.truststore.path`, prompt, optional: isMutual };
  if (answers[`${ssl}.truststore.path`]?.trim()) {
    yield {
      key: `${ssl}.truststore.password`,
      prompt: "The trust store's password",
      secret,
      optional,
    };
  }
  if (!isMutual) return;
  yield {
    key: `${ssl}.keystore.path`,
    prompt: `Full path of your certificate and key, in one file ${formats}`,
  };
  yield { key: `${ssl}.keystore.password`, prompt: "Its password", secret, optional };
  yield {
    key: `${ssl}.keystore.key_password`,
    prompt: "The key's password, if it is another",
    secret,
    optional,
  };
}
