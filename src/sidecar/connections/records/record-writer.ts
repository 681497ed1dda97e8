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
    const details = JSON.stringify({
      timestamp_type: record.timestampType,
      headers: record.headers.map((header) => ({
        key: header.key,
        value: header.value && textOrRaw(header.value),
      })),
      metadata: { key_metadata: key?.metadata, value_metadata: value?.metadata },
      key_decoding_error: key?.error,
      value_decoding_error: value?.error,
      exceeded_fields: { key: this.#exceeds(record.key), value: this.#exceeds(record.value) },
    });
    // These may hold 64-bit numbers, which `JSON.stringify` cannot write.
    let json = `{"partition_id":${partition},"offset":${record.offset},"timestamp":${record.timestamp},`;
    if (key) json += `"key":${key.json},`;
    if (value) json += `"value":${value.json},`;
    return new RawJson(Buffer.from(json + details.slice("{".length)));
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
