import type { Feature } from "../../../catalog";
import { graphqlRequestSchema } from "../../../protocol/cluster-resources";
import { jsonObject, parseInput } from "../../../protocol/problems";
import { ApiError, orBadRequest } from "../../http/api-error";
import type { Call } from "../../http/server";
import { CHECK_TIMEOUT_MS, type ClusterPart, type RegistryPart } from "../checks/part";
import type { Connections } from "../connections";
import { graphqlService } from "./graphql";
import { kafkaRest } from "./kafka-rest";
import { chosenConnection, PartAccess, readCluster, readTopic } from "./part-access";

type Read<Part, T> = (part: Part, signal: AbortSignal) => Promise<T>;

const byName = (a: { name: string }, b: { name: string }) => (a.name < b.name ? -1 : 1);

/**
 * The routes to what is inside a connection's cluster and registry.
 * @param requireFeature resolves if the feature is on, and rejects with the reply if it is off
 */
export function resourceHandlers(
  connections: Pick<Connections, "all" | "find">,
  requireFeature: (feature: Feature) => Promise<void>,
) {
  const graphql = graphqlService(() => connections.all());
  const access = new PartAccess(connections);

  async function useCluster<T>(id: string, call: Call, read: Read<ClusterPart, T>) {
    await requireFeature("topicBrowser");
    return access.use(id, "kafka_cluster", call, CHECK_TIMEOUT_MS, read);
  }

  async function useRegistry<T>(id: string, call: Call, read: Read<RegistryPart, T>) {
    await requireFeature("subjectBrowser");
    return access.use(id, "schema_registry", call, CHECK_TIMEOUT_MS, read);
  }

  async function loadRecordHandlers() {
    await requireFeature("recordViewer");
    const { recordHandlers } = await import("../records/handlers");
    return recordHandlers(access);
  }

  const relay = (base: string) => async (call: Call) => {
    const path = base + pathWithinRegistry(call.rest) + (call.query && `?${call.query}`);
    const reply = await useRegistry(chosenConnection(call), call, (part, signal) =>
      part.relay(path, signal),
    );
    const { status, contentType = "application/json", retryAfter, text } = reply;
    if (retryAfter) call.response.setHeader("retry-after", retryAfter);
    call.response.writeHead(status, { "content-type": contentType }).end(text);
  };

  return {
    graphql: ({ body }: Call) =>
      graphql(orBadRequest(parseInput(jsonObject(graphqlRequestSchema), body))),
    async listTopics(call: Call) {
      const { topics } = await useCluster(call.id, call, (part, signal) =>
        part.read("all", signal),
      );
      const data = topics.map((one) => ({ name: one.name, partitions_count: one.partitionCount }));
      return { data: data.sort(byName) };
    },
    async listSubjects(call: Call) {
      const names = await useRegistry(call.id, call, (part, signal) => part.subjects(signal));
      return { data: names.map((name) => ({ name })).sort(byName) };
    },
    registrySubjects: relay("/subjects"),
    registrySchemas: relay("/schemas"),
    kafkaCluster: (call: Call) =>
      useCluster(chosenConnection(call), call, async (part, signal) => {
        const cluster = await readCluster(part, call, [], signal);
        return kafkaRest(call.origin, cluster).cluster();
      }),
    kafkaTopics: (call: Call) =>
      useCluster(chosenConnection(call), call, async (part, signal) => {
        const cluster = await readCluster(part, call, "all", signal);
        return kafkaRest(call.origin, cluster).topics(cluster.topics.sort(byName));
      }),
    kafkaTopic: (call: Call) =>
      useCluster(chosenConnection(call), call, async (part, signal) => {
        const { cluster, topic } = await readTopic(part, call, signal);
        return kafkaRest(call.origin, cluster).topic(topic);
      }),
    kafkaPartitions: (call: Call) =>
      useCluster(chosenConnection(call), call, async (part, signal) => {
        const { cluster, topic } = await readTopic(part, call, signal);
        return kafkaRest(call.origin, cluster).partitions(topic);
      }),
    consume: async (call: Call) => (await loadRecordHandlers()).consume(call),
    latestRecords: async (call: Call) => (await loadRecordHandlers()).latestRecords(call),
  };
}

/** Refuses `..` in any spelling that a URL parser or a server behind it might resolve. */
function pathWithinRegistry(path: string): string {
  const plain = path.replace(/%(?:25)*([\da-f]{2})/gi, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
  if (!/[/\\]\.\.($|[/\\;#])/.test(plain)) return path;
  throw new ApiError("invalid_input", "The path must stay within the registry: it cannot hold ..");
}
