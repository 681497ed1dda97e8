import type { KafkaRecord } from "./log/record";
import { JsonText, toJson } from "./payloads/json-text";
import { decodePayload, type Payload, textOrRaw } from "./payloads/payload";
import type { Schemas } from "./payloads/schemas";

/** Writes records as the API gives them. */
export class RecordWriter {
  /** @param schemas is left out if the connection has no registry */
  constructor(
    private readonly maxFieldBytes: number,
    private readonly schemas: Schemas | undefined,
  ) {}

  async write(partition: number, record: KafkaRecord): Promise<JsonText> {
    const key = await this.#decode(record, "key");
    const value = await this.#decode(record, "value");
    const text = toJson({
      partition_id: partition,
      offset: record.offset,
      timestamp: record.timestamp,
      timestamp_type: record.timestampType,
      headers: record.headers.map((header) => ({
        key: header.key,
        value: header.value && textOrRaw(header.value),
      })),
      key: key?.json,
      value: value?.json,
      metadata: { key_metadata: key?.metadata, value_metadata: value?.metadata },
      key_decoding_error: key?.error,
      value_decoding_error: value?.error,
      exceeded_fields: { key: this.#exceeds(record.key), value: this.#exceeds(record.value) },
    });
    return new JsonText(text);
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
