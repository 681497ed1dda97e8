import type { PayloadMetadata } from "../../../../protocol/records";

/** A schema's text, with that of each schema that it needs. Each comes after those that it needs. */
export interface SchemaSource {
  text: string;
  references: string[];
}

/**
 * Gives a value for `toJson`, or throws why it cannot.
 * @param indexes Protobuf's message indexes, if they are in a header and not before the payload
 */
export type Decode = (payload: Buffer, indexes?: Buffer) => unknown;

export interface Decoder {
  format: PayloadMetadata["data_format"];
  decode: Decode;
}
