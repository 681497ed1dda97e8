import type { TimestampType } from "../../../../protocol/records";

export interface KafkaRecord {
  offset: bigint;
  timestamp: bigint;
  timestampType: TimestampType;
  key: Buffer | null;
  value: Buffer | null;
  headers: { key: string; value: Buffer | null }[];
}

export interface Batch {
  lastOffset: bigint;
  /** Set if the batch is part of a transaction. */
  producerId?: bigint;
  /** Whether it holds the marker that ends a transaction, and no record of a producer's. */
  isControl: boolean;
  /** Checks and decompresses the batch. Its records are then parsed one at a time. */
  open(): Promise<Iterable<KafkaRecord>>;
}

/** Its message completes "The batch that ends at offset 7 …". */
export class UnreadableBatch extends Error {}

export const wrongChecksum = () => new UnreadableBatch("is corrupt: its CRC does not match");

const CODEC_BITS = 0b111;
const LOG_APPEND_TIME_BIT = 0b1000;

/** Every message format keeps these two in the same bits. */
export function readAttributes(attributes: number) {
  const timestampType: TimestampType =
    attributes & LOG_APPEND_TIME_BIT ? "LOG_APPEND_TIME" : "CREATE_TIME";
  return { codec: attributes & CODEC_BITS, timestampType };
}
