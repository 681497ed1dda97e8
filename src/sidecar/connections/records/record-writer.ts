import type { KafkaRecord } from "./log/record";
import { RawJson } from "./payloads/json-text";
import { decodePayload, type Payload, textOrRaw } from "./payloads/payload";
import type { Schemas } from "./payloads/schemas";

/** Writes records as the API gives them. */
export class RecordWriter {
  /** @param schemas is left out if the connection has no registry */
  constructor(
    private readonly maxFieldBytes: number,
    private readonly schemas: Schemas | undefined,
  ) {}

  async write(partition: number, record: KafkaRecord): Promise<RawJson> {
    const key = await this.#decode(record, "key");
    const value = await this.#decode(record, "value");
    const headers = record.headers.map((header) => ({
      key: header.key,
      value: header.value && textOrRaw(header.value),
    }));
    const metadata = { key_metadata: key?.metadata, value_metadata: value?.metadata };

    // It is written by hand because `JSON.stringify` cannot write a 64-bit number.
    let json = `{"partition_id":${partition},"offset":${record.offset}`;
    json += `,"timestamp":${record.timestamp},"timestamp_type":"${record.timestampType}"`;
    json += `,"headers":${JSON.stringify(headers)}`;
    if (key) json += `,"key":${key.json}`;
    if (value) json += `,"value":${value.json}`;
    json += `,"metadata":${JSON.stringify(metadata)}`;
    if (key?.error) json += `,"key_decoding_error":${JSON.stringify(key.error)}`;
    if (value?.error) json += `,"value_decoding_error":${JSON.stringify(value.error)}`;
    json += `,"exceeded_fields":{"key":${String(this.#exceeds(record.key))}`;
    json += `,"value":${String(this.#exceeds(record.value))}}}`;
    return new RawJson(Buffer.from(json));
  }

  async #decode(record: KafkaRecord, field: "key" | "value"): Promise<Payload | undefined> {
    const bytes = record[field];
    if (!bytes || this.#exceeds(bytes)) return undefined;
    const header = record.headers.findLast(({ key }) => key === `__${field}_schema_id`);
    return decodePayload(bytes, header?.value, this.schemas, field);
  }

  #exceeds(bytes: Buffer | null): boolean {
    return bytes !== null && bytes.length > this.maxFieldBytes;
  }
}
