// Kafka REST v3's shapes. Its clients require links to routes that are not served here.
import type { RestCluster, RestPartition, RestTopic } from "../../../protocol/cluster-resources";
import type { Cluster, Partition, Topic } from "../checks/part";

interface ResourceMetadata {
  self: string;
  resource_name: string;
}

function within(
  { self, resource_name }: ResourceMetadata,
  kind: string,
  id: string | number,
): ResourceMetadata {
  const name = encodeURIComponent(id);
  return { self: `${self}/${kind}s/${name}`, resource_name: `${resource_name}/${kind}=${name}` };
}

const link = ({ self }: ResourceMetadata, path: string) => ({ related: `${self}/${path}` });

export function kafkaRest(origin: string, cluster: Cluster) {
  const cluster_id = cluster.id;
  const root = {
    self: `${origin}/kafka/v3/clusters/${encodeURIComponent(cluster_id)}`,
    resource_name: `crn:///kafka=${encodeURIComponent(cluster_id)}`,
  };
  const list = <T>(kind: string, self: string, data: T[]) => ({
    kind,
    metadata: { self, next: null },
    data,
  });

  function topic(described: Topic): RestTopic {
    const { name, isInternal, replicationFactor, partitionCount } = described;
    const metadata = within(root, "topic", name);
    return {
      kind: "KafkaTopic",
      metadata,
      cluster_id,
      topic_name: name,
      is_internal: isInternal,
      replication_factor: replicationFactor,
      partitions_count: partitionCount,
      partitions: link(metadata, "partitions"),
      configs: link(metadata, "configs"),
      partition_reassignments: link(metadata, "partitions/-/reassignment"),
      authorized_operations: described.authorizedOperations,
    };
  }

  function partition(
    topicName: string,
    { id, leader, replicas, inSync }: Partition,
  ): RestPartition {
    const metadata = within(within(root, "topic", topicName), "partition", id);
    return {
      kind: "KafkaPartition",
      metadata,
      cluster_id,
      topic_name: topicName,
      partition_id: id,
      leader: leader === undefined ? undefined : link(metadata, `replicas/${leader}`),
      replicas: link(metadata, "replicas"),
      reassignment: link(metadata, "reassignment"),
      leader_id: leader,
      replica_ids: replicas,
      in_sync_replica_ids: inSync,
    };
  }

  return {
    cluster: (): RestCluster => ({
      kind: "KafkaCluster",
      metadata: root,
      cluster_id,
      controller:
        cluster.controller === undefined ? undefined : link(root, `brokers/${cluster.controller}`),
      acls: link(root, "acls"),
      brokers: link(root, "brokers"),
      broker_configs: link(root, "broker-configs"),
      consumer_groups: link(root, "consumer-groups"),
      topics: link(root, "topics"),
      partition_reassignments: link(root, "topics/-/partitions/-/reassignment"),
    }),
    topics: (topics: Topic[]) => list("KafkaTopicList", `${root.self}/topics`, topics.map(topic)),
    topic,
    partitions: ({ name, partitions }: Topic) =>
      list(
        "KafkaPartitionList",
        link(within(root, "topic", name), "partitions").related,
        partitions.map((one) => partition(name, one)),
      ),
  };
}
