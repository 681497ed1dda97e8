import { Fault } from "../../../platform/fault";
import type { Cluster, Partition, Topic, WantedTopics } from "../checks/part";
import type { BrokerConnection } from "./broker-connection";
import { int32, type ReplyReader, string } from "./bytes";

const UNKNOWN_TOPIC = 3;
const INVALID_TOPIC = 17;
const TOPIC_AUTHORIZATION_FAILED = 29;

/** One Metadata request. It never creates a topic. */
export function readMetadata(connection: BrokerConnection, wanted: WantedTopics): Promise<Cluster> {
  const topics = wanted === "all" ? [int32(-1)] : [int32(wanted.length), ...wanted.map(string)];
  const allowCreation = Buffer.of(0);
  return connection.ask("metadata", [...topics, allowCreation], (reply) => {
    reply.int32(); // How long it was throttled.
    const brokers = reply.array(() => {
      const [id, host, port, _rack] = [
        reply.int32(),
        reply.string(),
        reply.int32(),
        reply.string(),
      ];
      return { id, host, port };
    });
    return {
      // A broker shuffles them, and a message that names them must not change.
      brokers: brokers.sort((a, b) => a.id - b.id),
      id: reply.string(),
      controller: brokerId(reply),
      topics: reply.array(() => readTopic(reply)).flat(),
    };
  });
}

function readTopic(reply: ReplyReader): Topic[] {
  const [error, name, isInternal] = [reply.int16(), reply.string(), reply.boolean()];
  const partitions = reply.array(() => readPartition(reply)).sort((a, b) => a.id - b.id);
  if (error === UNKNOWN_TOPIC || error === INVALID_TOPIC) return [];
  if (error === TOPIC_AUTHORIZATION_FAILED) {
    throw new Fault("This connection is not allowed to describe the topic.", "lasting");
  }
  const replicationFactor = partitions[0]?.replicas.length ?? 0;
  return [{ name, isInternal, partitionCount: partitions.length, replicationFactor, partitions }];
}

/** Its error code says no more than its leader and replicas do. */
function readPartition(reply: ReplyReader): Partition {
  reply.int16();
  const ids = () => reply.array(() => reply.int32());
  return { id: reply.int32(), leader: brokerId(reply), replicas: ids(), inSync: ids() };
}

function brokerId(reply: ReplyReader): number | undefined {
  const id = reply.int32();
  return id < 0 ? undefined : id;
}
