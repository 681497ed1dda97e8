import { parseBootstrap } from "../../protocol/addresses";
import type { ConnectionType } from "../../protocol/connection-spec";
import { credentialQuestions } from "./credential-questions";
import { type Answers, type Question, unasked } from "./question";
import { tlsQuestions } from "./tls-questions";
import { describeType } from "./wording";

const typeDetails: Record<ConnectionType, string> = {
  DIRECT: "Any Kafka cluster or Schema Registry, by its address",
  LOCAL: "Plaintext Kafka or Confluent Local on this machine",
  CCLOUD: "Your organization, with a Cloud API key or a token",
};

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
    yield { key: "ccloud_config.organization_id", prompt, optional: true };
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
  ].map((question) => ({ ...question, key: `local_config.${question.key}`, optional: true }));
}

function* directQuestions(answers: Answers): Generator<Question> {
  const servers = answers["kafka_cluster.bootstrap_servers"]?.trim();
  yield {
    key: "kafka_cluster.bootstrap_servers",
    prompt: "Kafka bootstrap servers",
    example: "broker-1.example.com:9092, broker-2.example.com:9092",
    optional: true,
  };
  if (servers) {
    const parsed = parseBootstrap(servers);
    const tlsByAddress = "tls" in parsed ? parsed.tls : undefined;
    yield* tlsQuestions("kafka_cluster", "Kafka", tlsByAddress, answers);
    yield* credentialQuestions("kafka_cluster", "Kafka", answers);
    yield* unasked("kafka_cluster.client_id_suffix");
  }

  const uri = answers["schema_registry.uri"]?.trim();
  yield {
    key: "schema_registry.uri",
    prompt: "Schema Registry URL",
    example: "https://registry.example.com",
    optional: Boolean(servers),
  };
  if (uri) {
    yield* tlsQuestions("schema_registry", "Schema Registry", /^https/i.test(uri), answers);
    yield* credentialQuestions("schema_registry", "Schema Registry", answers);
    yield* unasked("schema_registry.id");
  }
}
