import type { Feature } from "../../../catalog";
import { toFault } from "../../../platform/fault";
import { withDeadline } from "../../../platform/timing";
import { graphqlRequestSchema } from "../../../protocol/cluster-resources";
import { causeOf } from "../../../protocol/connection-status";
import { jsonObject, parseInput, problemAt } from "../../../protocol/problems";
import { CONNECTION_HEADER } from "../../../protocol/routes";
import { ApiError, orBadRequest } from "../../http/api-error";
import { decoded } from "../../http/router";
import { type Call, untilClosed } from "../../http/server";
import { CHECK_TIMEOUT_MS, type Parts, type WantedTopics } from "../checks/part";
import type { Connections } from "../connections";
import { graphqlService } from "./graphql";
import { kafkaRest } from "./kafka-rest";

const gates = { kafka_cluster: "topicBrowser", schema_registry: "subjectBrowser" } as const;

const byName = (a: { name: string }, b: { name: string }) => (a.name < b.name ? -1 : 1);

/**
 * What is inside a connection's cluster and registry.
 * @param pass resolves if the feature is on, and rejects with the reply if it is off
 */
export function resourceHandlers(
  connections: Pick<Connections, "all" | "find">,
  pass: (feature: Feature) => Promise<void>,
) {
  const graphql = graphqlService(() => connections.all());

  async function use<Name extends keyof typeof gates, T>(
    name: Name,
    id: string,
    { response }: Call,
    read: (part: NonNullable<Parts[Name]>, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    await pass(gates[name]);
    const { parts, watches } = connections.find(id);
    const part: Parts[Name] = parts[name];
    const watch = watches.get(name);
    if (!part || !watch) throw new ApiError("resource_missing", `This connection has no ${name}.`);
    const { state, message = "" } = watch.status;
    if (state === "NONE") throw new ApiError("feature_disabled", message);
    // Trying refused credentials at each request could lock the account.
    if (watch.refused) throw new ApiError("upstream_failure", causeOf(watch.status) ?? "");
    try {
      return await withDeadline(CHECK_TIMEOUT_MS, untilClosed(response), (signal) =>
        read(part, signal),
      );
    } catch (error) {
      throw new ApiError("upstream_failure", toFault(error).message);
    }
  }

  const readCluster = (id: string, call: Call, wanted: WantedTopics) =>
    use("kafka_cluster", id, call, (part, signal) => part.read(wanted, signal));

  async function restCluster(call: Call, wanted: WantedTopics) {
    const cluster = await readCluster(chosenBy(call), call, wanted);
    if (cluster.id !== call.id) {
      throw new ApiError("resource_missing", `This connection has no cluster "${call.id}".`);
    }
    return { topics: cluster.topics, rest: kafkaRest(call.origin, cluster) };
  }

  async function restTopic(call: Call) {
    // No topic has such a name, and in a REST proxy's URL it would mean another place.
    const { topics, rest } = await restCluster(call, /^\.\.?$/.test(call.name) ? [] : [call.name]);
    const [topic] = topics;
    if (!topic) throw new ApiError("resource_missing", `There is no topic "${call.name}".`);
    return { topic, rest };
  }

  const relay = (base: string) => async (call: Call) => {
    const path = base + confined(call.rest) + (call.query && `?${call.query}`);
    const reply = await use("schema_registry", chosenBy(call), call, (part, signal) =>
      part.relay(path, signal),
    );
    const { status, contentType = "application/json", text } = reply;
    call.response.writeHead(status, { "content-type": contentType }).end(text);
  };

  return {
    graphql: ({ body }: Call) =>
      graphql(orBadRequest(parseInput(jsonObject(graphqlRequestSchema), body))),
    async listTopics(call: Call) {
      const { topics } = await readCluster(call.id, call, "all");
      const data = topics.map((one) => ({ name: one.name, partitions_count: one.partitionCount }));
      return { data: data.sort(byName) };
    },
    async listSubjects(call: Call) {
      const names = await use("schema_registry", call.id, call, (part, signal) =>
        part.subjects(signal),
      );
      return { data: names.map((name) => ({ name })).sort(byName) };
    },
    registrySubjects: relay("/subjects"),
    registrySchemas: relay("/schemas"),
    kafkaCluster: async (call: Call) => (await restCluster(call, [])).rest.cluster(),
    kafkaTopics: (call: Call) =>
      restCluster(call, "all").then(({ rest, topics }) => rest.topics(topics.sort(byName))),
    kafkaTopic: (call: Call) => restTopic(call).then(({ rest, topic }) => rest.topic(topic)),
    kafkaPartitions: (call: Call) =>
      restTopic(call).then(({ rest, topic }) => rest.partitions(topic)),
  };
}

/** A header carries only Latin-1, so an id may be percent-encoded, as it is in a path. */
function chosenBy({ response }: Call): string {
  const id = response.req.headers[CONNECTION_HEADER];
  if (typeof id === "string" && id) return decoded(id) ?? id;
  throw new ApiError("invalid_input", [problemAt(CONNECTION_HEADER, "is required, as a header")]);
}

/** Refuses `..` in any spelling that a URL parser or a server behind it might resolve. */
function confined(path: string): string {
  const plain = path.replace(/%(?:25)*([\da-f]{2})/gi, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
  if (!/[/\\]\.\.($|[/\\;#])/.test(plain)) return path;
  throw new ApiError("invalid_input", "The path must stay within the registry: it cannot hold ..");
}
