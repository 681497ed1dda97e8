// Writes a Kafka log's bytes, for the logs that no real producer will write on request.
import { crc32, gzipSync } from "node:zlib";
import { int16, int32, int64, sized } from "../../src/sidecar/connections/kafka/bytes";
import { crc32c } from "../../src/sidecar/connections/records/log/checksums";

export const TIME = 1_700_000_000_000n;

export function varint(value) {
  const bytes = [];
  let rest = BigInt.asUintN(64, (BigInt(value) << 1n) ^ (BigInt(value) >> 63n));
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return Buffer.from([...bytes, Number(rest)]);
}

const isNull = (field) => field === undefined || field === null;
const withVarint = (field) =>
  isNull(field)
    ? varint(-1)
    : Buffer.concat([varint(Buffer.byteLength(field)), Buffer.from(field)]);

function encodeRecord(record, index) {
  const { key, value, headers = [], delta = index } = record;
  const fields = [
    Buffer.of(0),
    varint(delta),
    varint(delta),
    withVarint(key),
    withVarint(value),
    varint(headers.length),
    ...headers.flat().map(withVarint),
  ];
  return withVarint(Buffer.concat(fields));
}

/**
 * A record is its value, or `{ key, value, headers, delta }`. Its timestamp is `time` plus its
 * offset's delta. With `producer`, the batch is part of a transaction.
 */
export function batch(offset, values, options = {}) {
  const { codec = 0, compress = (bytes) => bytes, producer, flags = 0 } = options;
  const { lastDelta = values.length - 1, time = TIME + BigInt(offset) } = options;
  const records = values.map((one) => (one.constructor === Object ? one : { value: one }));
  const checked = Buffer.concat([
    int16(codec | flags | (producer ? 16 : 0)),
    int32(lastDelta),
    int64(time),
    int64(time + BigInt(lastDelta)),
    int64(BigInt(producer ?? -1)),
    int16(0),
    int32(0),
    int32(records.length),
    compress(Buffer.concat(records.map(encodeRecord))),
  ]);
  const entry = sized(int32(0), Buffer.of(2), int32(crc32c(checked)), checked);
  const bytes = Buffer.concat([int64(BigInt(offset)), entry]);
  return { first: BigInt(offset), last: BigInt(offset) + BigInt(lastDelta), time, bytes };
}

export function marker(offset, producer, outcome) {
  const key = Buffer.concat([int16(0), int16(outcome === "abort" ? 0 : 1)]);
  return batch(offset, [{ key, value: Buffer.alloc(6) }], { producer, flags: 32 });
}

/** A message in the format of Kafka 0.9 (magic 0) or 0.10 (magic 1). */
export function legacyMessage(magic, offset, value, codec = 0) {
  const time = magic === 0 ? [] : [int64(TIME)];
  const checked = Buffer.concat([
    Buffer.of(magic, codec),
    ...time,
    int32(-1),
    sized(Buffer.from(value)),
  ]);
  const bytes = Buffer.concat([int64(BigInt(offset)), sized(int32(crc32(checked) | 0), checked)]);
  return { first: BigInt(offset), last: BigInt(offset), time: TIME, bytes };
}

export function legacyGzip(lastOffset, values) {
  const inner = values.map((value, index) => legacyMessage(1, index, value).bytes);
  return legacyMessage(1, lastOffset, gzipSync(Buffer.concat(inner)), 1);
}

/** Batches of ten records, each of whose value is its offset behind `prefix`. */
export function numbered(count, prefix = "v") {
  const offsets = Array.from({ length: count }, (_, offset) => offset);
  return offsets
    .filter((offset) => offset % 10 === 0)
    .map((first) =>
      batch(
        first,
        offsets.slice(first, first + 10).map((one) => prefix + one),
      ),
    );
}
