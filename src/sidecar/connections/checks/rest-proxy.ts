import * as v from "valibot";
import { joinUrl } from "../../../core/service";
import type { Send } from "../../../platform/platform";
import { withDeadline } from "../../../platform/timing";
import { ask, type Get, readReply } from "./json-api";
import type { Cluster, Partition, Topic, WantedTopics } from "./part";

const EXPECTED = "a Kafka REST proxy";
const REQUESTS_AT_ONCE = 8;
const BROKERS_LIMIT_MS = 2000;

const listOf = <Entries extends v.ObjectEntries>(entries: Entries) =>
  v.object({ data: v.array(v.object(entries)) });

const clusterList = v.object({
  data: v.looseTuple([
    v.object({ cluster_id: v.string(), controller: v.nullish(v.object({ related: v.string() })) }),
  ]),
});
const brokerList = listOf({ broker_id: v.number(), host: v.string(), port: v.number() });
const topic = v.object({
  topic_name: v.string(),
  is_internal: v.optional(v.boolean(), false),
  partitions_count: v.optional(v.number()),
  replication_factor: v.optional(v.number(), 0),
  authorized_operations: v.nullish(v.array(v.string()), []),
});
const partitionList = listOf({ partition_id: v.number() });
const replicaList = listOf({
  broker_id: v.number(),
  is_leader: v.boolean(),
  is_in_sync: v.boolean(),
});

/** Asks Confluent Local's REST proxy what a broker would tell. */
export async function readRestProxy(
  send: Send,
  uri: string,
  wanted: WantedTopics,
  signal: AbortSignal,
): Promise<Cluster> {
  const clusters = joinUrl(uri, "/v3/clusters");
  const reply = await ask(send, { url: clusters, signal });
  const [{ cluster_id: id, controller }] = readReply(reply, clusterList, EXPECTED).data;
  const get = (path: string, until = signal) =>
    ask(send, { url: `${clusters}/${encodeURIComponent(id)}${path}`, signal: until });

  // A detail: the proxy works without it.
  const brokers = withDeadline(BROKERS_LIMIT_MS, signal, (until) => get("/brokers", until))
    .then((listed) => readReply(listed, brokerList, EXPECTED).data)
    .then((data) => data.map(({ broker_id, host, port }) => ({ id: broker_id, host, port })))
    .catch(() => []);
  const topics =
    wanted === "all"
      ? readReply(await get("/topics"), listOf(topic.entries), EXPECTED).data.map((one) =>
          toTopic(one),
        )
      : (await Promise.all(wanted.map((name) => readTopic(get, name)))).flat();
  const controllerId = /\/brokers\/(\d+)$/.exec(controller?.related ?? "")?.[1];
  return {
    id,
    controller: controllerId === undefined ? undefined : Number(controllerId),
    brokers: await brokers,
    topics,
  };
}

function toTopic(data: v.InferOutput<typeof topic>, partitions: Partition[] = []): Topic {
  return {
    name: data.topic_name,
    isInternal: data.is_internal,
    partitionCount: data.partitions_count ?? partitions.length,
    replicationFactor: data.replication_factor,
    partitions,
    authorizedOperations: data.authorized_operations,
  };
}

async function readTopic(get: Get, name: string): Promise<Topic[]> {
  const path = `/topics/${encodeURIComponent(name)}`;
  const reply = await get(path);
  if (reply.status === 404) return [];
  const described = readReply(reply, topic, EXPECTED);
  const { data } = readReply(await get(`${path}/partitions`), partitionList, EXPECTED);
  const ids = data.map(({ partition_id }) => partition_id).sort((a, b) => a - b);
  const partitions: Partition[] = [];
  while (ids.length > 0) {
    const batch = ids.splice(0, REQUESTS_AT_ONCE).map((id) => readPartition(get, path, id));
    partitions.push(...(await Promise.all(batch)));
  }
  return [toTopic(described, partitions)];
}

async function readPartition(get: Get, topicPath: string, id: number): Promise<Partition> {
  const reply = await get(`${topicPath}/partitions/${id}/replicas`);
  const { data } = readReply(reply, replicaList, EXPECTED);
  return {
    id,
    leader: data.find(({ is_leader }) => is_leader)?.broker_id,
    replicas: data.map(({ broker_id }) => broker_id),
    inSync: data.filter(({ is_in_sync }) => is_in_sync).map(({ broker_id }) => broker_id),
  };
}
