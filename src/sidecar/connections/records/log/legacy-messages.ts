// The message formats from before Kafka 0.11. A broker serves an old log as it was written.
import { ByteReader } from "./byte-reader";
import { crc32 } from "./checksums";
import { decompress, NO_CODEC } from "./compression";
import { type Batch, type KafkaRecord, readAttributes, wrongChecksum } from "./record";

export function legacyBatch(offset: bigint, entry: Buffer): Batch {
  return {
    lastOffset: offset,
    isControl: false,
    async open() {
      const { codec, record } = readMessage(offset, entry);
      if (codec === NO_CODEC || !record.value) return [record];
      return unwrap(record, await decompress(codec, record.value));
    },
  };
}

function readMessage(offset: bigint, entry: Buffer): { codec: number; record: KafkaRecord } {
  if (crc32(entry.subarray(4)) !== entry.readInt32BE()) throw wrongChecksum();
  const reader = new ByteReader(entry.subarray(4));
  const hasTimestamp = reader.uint8() > 0;
  const { codec, timestampType } = readAttributes(reader.uint8());
  const record: KafkaRecord = {
    offset,
    timestamp: hasTimestamp ? reader.int64() : -1n,
    timestampType: hasTimestamp ? timestampType : "NO_TIMESTAMP_TYPE",
    key: reader.takeNullable(reader.int32()),
    value: reader.takeNullable(reader.int32()),
    headers: [],
  };
  return { codec, record };
}

/** A compressed message wraps others. It has the offset of the last, and theirs may be relative. */
function unwrap(wrapper: KafkaRecord, bytes: Buffer): KafkaRecord[] {
  const reader = new ByteReader(bytes);
  const records: KafkaRecord[] = [];
  while (reader.remaining > 0) {
    const offset = reader.int64();
    records.push(readMessage(offset, reader.take(reader.int32())).record);
  }
  const baseOffset = wrapper.offset - (records.at(-1)?.offset ?? 0n);
  const { timestampType } = wrapper;
  return records.map((record) => ({
    ...record,
    offset: baseOffset + record.offset,
    timestamp: timestampType === "LOG_APPEND_TIME" ? wrapper.timestamp : record.timestamp,
    timestampType,
  }));
}
