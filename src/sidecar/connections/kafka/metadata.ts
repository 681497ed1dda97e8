import {
  type Cluster,
  Denied,
  type Partition,
  type Topic,
  type WantedTopics,
} from "../checks/part";
import type { BrokerConnection } from "./broker-connection";
import { int32, type ReplyReader, string } from "./bytes";

const UNKNOWN_TOPIC = 3;
const INVALID_TOPIC = 17;
const TOPIC_AUTHORIZATION_FAILED = 29;

const FALSE = Buffer.of(0);
const TRUE = Buffer.of(1);

/** The operations that an ACL can allow on a topic, each with its bit in a reply. */
const operationBits = {
  READ: 3,
  WRITE: 4,
  CREATE: 5,
  DELETE: 6,
  ALTER: 7,
  DESCRIBE: 8,
  DESCRIBE_CONFIGS: 10,
  ALTER_CONFIGS: 11,
};

/** One Metadata request, of version 8 or else 4. It never creates a topic. */
export function readMetadata(connection: BrokerConnection, wanted: WantedTopics): Promise<Cluster> {
  const isV8 = connection.versionOf("metadata") === 8;
  const topics = wanted === "all" ? [int32(-1)] : [int32(wanted.length), ...wanted.map(string)];
  const allowCreation = FALSE;
  const withClusterOperations = FALSE;
  const withTopicOperations = TRUE;
  const body = [...topics, allowCreation];
  if (isV8) body.push(withClusterOperations, withTopicOperations);
  return connection.ask("metadata", body, (reply) => {
    reply.int32(); // How long it was throttled.
    const brokers = reply.array(() => readBroker(reply));
    return {
      // A broker shuffles them, and a message that names them must not change.
      brokers: brokers.sort((a, b) => a.id - b.id),
      id: reply.string(),
      controller: brokerId(reply),
      topics: reply.array(() => readTopic(reply, isV8)).flat(),
    };
  });
}

function readBroker(reply: ReplyReader) {
  const broker = { id: reply.int32(), host: reply.string(), port: reply.int32() };
  reply.string(); // Its rack.
  return broker;
}

function readTopic(reply: ReplyReader, isV8: boolean): Topic[] {
  const error = reply.int16();
  const name = reply.string();
  const isInternal = reply.boolean();
  const partitions = reply.array(() => readPartition(reply, isV8)).sort((a, b) => a.id - b.id);
  const authorizedOperations = isV8 ? operationsIn(reply.int32()) : [];
  if (error === UNKNOWN_TOPIC || error === INVALID_TOPIC) return [];
  if (error === TOPIC_AUTHORIZATION_FAILED) {
    throw new Denied("This connection is not allowed to describe the topic.", "lasting");
  }
  const partitionCount = partitions.length;
  const replicationFactor = partitions[0]?.replicas.length ?? 0;
  return [
    { name, isInternal, partitionCount, replicationFactor, partitions, authorizedOperations },
  ];
}

function operationsIn(bits: number): string[] {
  return Object.entries(operationBits)
    .filter(([, bit]) => bits & (1 << bit))
    .map(([operation]) => operation);
}

function readPartition(reply: ReplyReader, isV8: boolean): Partition {
  const ids = () => reply.array(() => reply.int32());
  reply.int16(); // Its error code says no more than its leader and replicas do.
  const id = reply.int32();
  const leader = brokerId(reply);
  if (isV8) reply.int32(); // The leader's epoch.
  const replicas = ids();
  const inSync = ids();
  if (isV8) ids(); // The replicas that are offline.
  return { id, leader, replicas, inSync };
}

function brokerId(reply: ReplyReader): number | undefined {
  const id = reply.int32();
  return id < 0 ? undefined : id;
}
