import { ByteReader } from "./byte-reader";
import { crc32c } from "./checksums";
import { decompress } from "./compression";
import { legacyBatch } from "./legacy-messages";
import { type Batch, type KafkaRecord, readAttributes, wrongChecksum } from "./record";

/** Each entry of a log begins with its offset and its length. */
const ENTRY_HEAD_BYTES = 12;
const MAGIC_POSITION = 4;
const BATCH_MAGIC = 2;
const TRANSACTIONAL_BIT = 0b1_0000;
const CONTROL_BIT = 0b10_0000;

/** A broker cuts its reply at the size that was asked for, even in the middle of the first batch. */
export function hasWholeBatch(bytes: Buffer): boolean {
  if (bytes.length < ENTRY_HEAD_BYTES) return false;
  return bytes.length >= ENTRY_HEAD_BYTES + bytes.readInt32BE(8);
}

/** The whole batches among the bytes that were fetched from one partition. */
export function* batchesIn(bytes: Buffer): Generator<Batch> {
  const reader = new ByteReader(bytes);
  while (reader.remaining >= ENTRY_HEAD_BYTES) {
    const offset = reader.int64();
    const length = reader.int32();
    if (length > reader.remaining) return;
    const entry = reader.take(length);
    const isLegacy = entry.readUInt8(MAGIC_POSITION) < BATCH_MAGIC;
    yield isLegacy ? legacyBatch(offset, entry) : recordBatch(offset, entry);
  }
}

function recordBatch(baseOffset: bigint, entry: Buffer): Batch {
  const head = new ByteReader(entry);
  head.take(5); // The leader's epoch and the magic byte.
  const checksum = head.int32();
  const checked = head.rest();

  const reader = new ByteReader(checked);
  const attributes = reader.int16();
  const lastOffsetDelta = reader.int32();
  const baseTimestamp = reader.int64();
  const maxTimestamp = reader.int64();
  const producerId = reader.int64();
  reader.take(6); // The producer's epoch and the first sequence number.
  const count = reader.int32();
  const body = reader.rest();
  const { codec, timestampType } = readAttributes(attributes);

  function readRecord(fields: ByteReader): KafkaRecord {
    fields.uint8(); // A record's own attributes are unused.
    const createTime = baseTimestamp + fields.varlong();
    const offset = baseOffset + BigInt(fields.varint());
    const key = fields.takeNullable(fields.varint());
    const value = fields.takeNullable(fields.varint());
    const headers = readHeaders(fields);
    const timestamp = timestampType === "LOG_APPEND_TIME" ? maxTimestamp : createTime;
    return { offset, timestamp, timestampType, key, value, headers };
  }

  function* readRecords(records: ByteReader): Generator<KafkaRecord> {
    for (let index = 0; index < count; index++) {
      yield readRecord(new ByteReader(records.take(records.varint())));
    }
  }

  return {
    lastOffset: baseOffset + BigInt(lastOffsetDelta),
    producerId: attributes & TRANSACTIONAL_BIT ? producerId : undefined,
    isControl: (attributes & CONTROL_BIT) !== 0,
    async open() {
      if (crc32c(checked) !== checksum) throw wrongChecksum();
      // Compaction can leave a batch with no records, and then it has nothing to decompress.
      return count === 0 ? [] : readRecords(new ByteReader(await decompress(codec, body)));
    },
  };
}

function readHeaders(fields: ByteReader): KafkaRecord["headers"] {
  const headers: KafkaRecord["headers"] = [];
  for (let left = fields.varint(); left > 0; left--) {
    const key = fields.take(fields.varint()).toString();
    const value = fields.takeNullable(fields.varint());
    headers.push({ key, value });
  }
  return headers;
}
