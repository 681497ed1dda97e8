import * as v from "valibot";
import { jsonObject } from "./problems";

const anyObject = v.record(v.string(), v.unknown());

export const graphqlRequestSchema = v.object({
  query: v.string(),
  variables: v.nullish(jsonObject(anyObject)),
  operationName: v.nullish(v.string()),
});
export type GraphqlRequest = v.InferOutput<typeof graphqlRequestSchema>;

export const graphqlReplySchema = v.object({
  data: v.nullish(anyObject),
  errors: v.optional(v.array(v.object({ message: v.string() }))),
});

const link = v.object({ related: v.string() });
const brokerIds = v.array(v.number());

function resource<Kind extends string, Entries extends v.ObjectEntries>(
  kind: Kind,
  entries: Entries,
) {
  const metadata = v.object({ self: v.string(), resource_name: v.string() });
  return v.object({ kind: v.literal(kind), metadata, cluster_id: v.string(), ...entries });
}

function listOf<Item extends v.GenericSchema>(kind: string, item: Item) {
  const metadata = v.object({ self: v.string(), next: v.null() });
  return v.object({ kind: v.literal(kind), metadata, data: v.array(item) });
}

export const restClusterSchema = resource("KafkaCluster", {
  controller: v.optional(link),
  acls: link,
  brokers: link,
  broker_configs: link,
  consumer_groups: link,
  topics: link,
  partition_reassignments: link,
});
export type RestCluster = v.InferOutput<typeof restClusterSchema>;

export const restTopicSchema = resource("KafkaTopic", {
  topic_name: v.string(),
  is_internal: v.boolean(),
  replication_factor: v.number(),
  partitions_count: v.number(),
  partitions: link,
  configs: link,
  partition_reassignments: link,
  authorized_operations: v.array(v.string()),
});
export type RestTopic = v.InferOutput<typeof restTopicSchema>;

const restPartitionSchema = resource("KafkaPartition", {
  topic_name: v.string(),
  partition_id: v.number(),
  leader: v.optional(link),
  replicas: link,
  reassignment: link,
  // Beyond Kafka REST v3, where these take one more request for each partition.
  leader_id: v.optional(v.number()),
  replica_ids: brokerIds,
  in_sync_replica_ids: brokerIds,
});
export type RestPartition = v.InferOutput<typeof restPartitionSchema>;

export const restTopicListSchema = listOf("KafkaTopicList", restTopicSchema);
export const restPartitionListSchema = listOf("KafkaPartitionList", restPartitionSchema);
