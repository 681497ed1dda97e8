import { isUtf8 } from "node:buffer";
import { messageOf } from "../../../../core/log";
import type { PayloadMetadata } from "../../../../protocol/records";
import { isJson, toJson } from "./json-text";
import { describeId, readSchemaId } from "./schema-id";
import type { Schemas } from "./schemas";

/** A record's key or value, as the API gives it. */
export interface Payload {
  /** As JSON text. */
  json: string;
  metadata: PayloadMetadata;
  error?: string;
}

/**
 * Never rejects: what its schema cannot decode is given as if it had none, with the error.
 * @param header the value of the header that may name the payload's schema
 */
export async function decodePayload(
  bytes: Buffer,
  header: Buffer | null | undefined,
  schemas: Schemas | undefined,
  field: "key" | "value",
): Promise<Payload> {
  const inHeader = header ? readSchemaId(header) : undefined;
  const named = inHeader ?? (bytes[0] === 0 ? readSchemaId(bytes) : undefined);
  if (!schemas || !named) return withoutSchema(bytes);
  try {
    const { format, decode } = await schemas.decoderFor(named.id, field);
    // Protobuf's message indexes follow the id, wherever that is.
    const decoded = inHeader ? decode(bytes, inHeader.rest) : decode(named.rest);
    return { json: toJson(decoded), metadata: { ...named.id, data_format: format } };
  } catch (error) {
    return { ...withoutSchema(bytes), error: `${describeId(named.id)}: ${messageOf(error)}` };
  }
}

function withoutSchema(bytes: Buffer): Payload {
  const value = textOrRaw(bytes);
  const isText = typeof value === "string";
  if (isText && isJson(value)) return { json: value, metadata: { data_format: "JSON" } };
  const format = isText ? "UTF8_STRING" : "RAW_BYTES";
  return { json: JSON.stringify(value), metadata: { data_format: format } };
}

export function textOrRaw(bytes: Buffer): string | { __raw__: string } {
  return isUtf8(bytes) ? bytes.toString() : { __raw__: bytes.toString("base64") };
}
