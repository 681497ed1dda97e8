// Kafka's ListOffsets and Fetch requests, for the partitions of one topic on one broker.
import { Fault } from "../../../platform/fault";
import { Denied } from "../checks/part";
import type { BrokerConnection } from "../kafka/broker-connection";
import { int32, int64, string } from "../kafka/bytes";
import type { AbortedTransaction } from "./log/transactions";

/** In place of a timestamp, these ask for the ends of a log. */
export const LOG_START = -2n;
export const LOG_END = -1n;

const CONSUMER = int32(-1);
const READ_COMMITTED = Buffer.of(1);
const FETCH_WITH_ZSTD = 10;
const FETCH_BYTES = 2 * 2 ** 20;
const MIN_PARTITION_BYTES = 16 * 1024;

interface PartitionReply {
  id: number;
  fault?: Fault;
}

export interface Fetched extends PartitionReply {
  aborted: AbortedTransaction[];
  bytes: Buffer;
}

/** Each partition's first offset at or after the timestamp, or -1 if it has none. */
export function listOffsets(
  connection: BrokerConnection,
  topic: string,
  ids: number[],
  timestamp: bigint,
): Promise<(PartitionReply & { offset: bigint })[]> {
  const partitions = ids.map((id) => [int32(id), int64(timestamp)]);
  const body = [CONSUMER, READ_COMMITTED, oneTopic(topic, partitions)];
  return connection.ask("listOffsets", body, (reply) => {
    reply.int32(); // How long it was throttled.
    const topics = reply.array(() => {
      reply.string();
      return reply.array(() => {
        const id = reply.int32();
        const fault = faultForCode(reply.int16());
        reply.int64(); // The timestamp that was found.
        return { id, fault, offset: reply.int64() };
      });
    });
    return topics.flat();
  });
}

/** The first partition that has records gives at least one whole batch, however large it is. */
export function fetchBatches(
  connection: BrokerConnection,
  topic: string,
  cursors: { id: number; position: bigint }[],
): Promise<Fetched[]> {
  const isVersion10 = connection.versionOf("fetch") >= FETCH_WITH_ZSTD;
  const ifVersion10 = (...fields: Buffer[]) => Buffer.concat(isVersion10 ? fields : []);
  const share = Math.max(Math.floor(FETCH_BYTES / cursors.length), MIN_PARTITION_BYTES);
  const partitions = cursors.map(({ id, position }) => [
    int32(id),
    ifVersion10(int32(-1)), // Any epoch of the leader will do.
    int64(position),
    ifVersion10(int64(-1n)), // Only a follower has a log start to report.
    int32(share),
  ]);
  const body = [
    CONSUMER,
    int32(0), // Do not wait.
    int32(0), // An empty reply will do.
    int32(FETCH_BYTES),
    READ_COMMITTED,
    ifVersion10(int32(0), int32(-1)), // Open no session.
    oneTopic(topic, partitions),
    ifVersion10(int32(0)), // With no session, there are no topics to forget.
  ];
  return connection.ask("fetch", body, (reply) => {
    reply.int32(); // How long it was throttled.
    if (isVersion10) {
      const fault = faultForCode(reply.int16());
      if (fault) throw fault;
      reply.int32(); // The session.
    }
    const topics = reply.array(() => {
      reply.string();
      return reply.array(() => {
        const id = reply.int32();
        const fault = faultForCode(reply.int16());
        reply.int64(); // The high watermark.
        reply.int64(); // The last stable offset.
        if (isVersion10) reply.int64(); // The log's start.
        const aborted = reply.array(() => ({
          producerId: reply.int64(),
          firstOffset: reply.int64(),
        }));
        return { id, fault, aborted, bytes: reply.bytes() };
      });
    });
    return topics.flat();
  });
}

function oneTopic(name: string, partitions: Buffer[][]): Buffer {
  return Buffer.concat([int32(1), string(name), int32(partitions.length), ...partitions.flat()]);
}

const OFFSET_OUT_OF_RANGE = 1;
const CORRUPT_MESSAGE = 2;
const TOPIC_AUTHORIZATION_FAILED = 29;
const UNSUPPORTED_COMPRESSION_TYPE = 76;
/** What a broker answers while a partition is on its way to or from it. */
const LEADER_CHANGES = [3, 5, 6, 9, 74, 75, 78];

function faultForCode(code: number): Fault | undefined {
  if (code === 0) return undefined;
  if (LEADER_CHANGES.includes(code)) return new Fault("Its leader is changing.", "transient");
  switch (code) {
    case OFFSET_OUT_OF_RANGE:
      return new Fault("Its records were deleted while they were being read.", "transient");
    case CORRUPT_MESSAGE:
      return new Fault("The broker says that its log is corrupt.", "lasting");
    case TOPIC_AUTHORIZATION_FAILED:
      return new Denied("This connection is not allowed to read the topic.", "lasting");
    case UNSUPPORTED_COMPRESSION_TYPE:
      return new Fault("The broker will not send records in this codec.", "lasting");
    default:
      return new Fault(`The broker answered with Kafka's error ${code}.`, "transient");
  }
}
