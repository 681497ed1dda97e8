import * as v from "valibot";
import { parseJson } from "../core/json";
import { jsonObject } from "./problems";

const MAX_POLL_RECORDS = 2000;
export const MAX_REPLY_BYTES = 8 * 2 ** 20;
export const MAX_FIELD_BYTES = 4 * 2 ** 20;
const MAX_INT64 = 2n ** 63n - 1n;

/** As `parseJson`, but a whole number that a double may round is given as text. */
export function parseWithLongs(text: string): unknown {
  const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+.\de]*/gi;
  return parseJson(
    text.replace(stringOrNumber, (token) => (/^\d{16,}$/.test(token) ? `"${token}"` : token)),
  );
}

function wholeNumber(minimum: number) {
  const cause = `must be a whole number, ${minimum} or more`;
  const digits = v.pipe(v.string(cause), v.regex(/^\d{16,}$/, cause));
  const number = v.pipe(v.number(cause), v.integer(cause), v.minValue(minimum, cause));
  return v.union([number, digits], cause);
}

const int64 = v.pipe(
  wholeNumber(0),
  v.transform((number) => (BigInt(number) < MAX_INT64 ? BigInt(number) : MAX_INT64)),
);

/** An optional limit. A number above `maximum` is lowered to it. */
function limit(byDefault: number, maximum: number) {
  return v.pipe(
    v.nullish(wholeNumber(1), byDefault),
    v.transform((number) => Math.min(Number(number), maximum)),
  );
}

/** Generated clients write `null` for a field that is not set. */
function unlessNull<Schema extends v.GenericSchema>(schema: Schema) {
  return v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => value ?? undefined),
    ),
  );
}

const partitionOffset = v.object({
  partition_id: v.pipe(wholeNumber(0), v.transform(Number)),
  offset: int64,
});

export const consumeRequestSchema = v.object({
  from_beginning: unlessNull(v.boolean()),
  timestamp: unlessNull(int64),
  offsets: v.nullish(
    v.pipe(
      v.array(jsonObject(partitionOffset), "must be a list"),
      v.check(
        (offsets) => new Set(offsets.map((one) => one.partition_id)).size === offsets.length,
        "must name each partition once",
      ),
    ),
    [],
  ),
  max_poll_records: limit(MAX_POLL_RECORDS, MAX_POLL_RECORDS),
  fetch_max_bytes: limit(MAX_REPLY_BYTES, MAX_REPLY_BYTES),
  message_max_bytes: limit(MAX_FIELD_BYTES, MAX_REPLY_BYTES),
});
export type ConsumeRequest = v.InferOutput<typeof consumeRequestSchema>;

const timestampType = v.picklist(["NO_TIMESTAMP_TYPE", "CREATE_TIME", "LOG_APPEND_TIME"]);
export type TimestampType = v.InferOutput<typeof timestampType>;

const payloadMetadata = v.object({
  schema_id: v.optional(v.number()),
  schema_guid: v.optional(v.string()),
  data_format: v.picklist(["AVRO", "PROTOBUF", "JSONSCHEMA", "JSON", "UTF8_STRING", "RAW_BYTES"]),
});
export type PayloadMetadata = v.InferOutput<typeof payloadMetadata>;

const headerValue = v.nullable(v.union([v.string(), v.object({ __raw__: v.string() })]));

const record = v.object({
  partition_id: v.number(),
  offset: v.number(),
  timestamp: v.number(),
  timestamp_type: timestampType,
  headers: v.array(v.object({ key: v.string(), value: headerValue })),
  key: v.optional(v.unknown()),
  value: v.optional(v.unknown()),
  metadata: v.object({
    key_metadata: v.optional(payloadMetadata),
    value_metadata: v.optional(payloadMetadata),
  }),
  key_decoding_error: v.optional(v.string()),
  value_decoding_error: v.optional(v.string()),
  exceeded_fields: v.object({ key: v.boolean(), value: v.boolean() }),
});

export const consumeReplySchema = v.object({
  cluster_id: v.string(),
  topic_name: v.string(),
  partition_data_list: v.array(
    v.object({
      partition_id: v.number(),
      next_offset: v.number(),
      records: v.array(record),
      error: v.optional(v.string()),
    }),
  ),
});

export const latestRecordsSchema = v.object({
  cluster_id: v.string(),
  topic_name: v.string(),
  records: v.array(record),
  /** What could not be read. */
  warnings: v.array(v.string()),
});
