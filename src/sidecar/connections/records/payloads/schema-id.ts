export type SchemaId = { schema_id: number } | { schema_guid: string };

/** Reads a zero byte and a four-byte id, or the byte 1 and a GUID, and gives what follows too. */
export function readSchemaId(bytes: Buffer): { id: SchemaId; rest: Buffer } | undefined {
  if (bytes[0] === 0 && bytes.length >= 5) {
    return { id: { schema_id: bytes.readInt32BE(1) }, rest: bytes.subarray(5) };
  }
  if (bytes[0] === 1 && bytes.length >= 17) {
    const guid = bytes.toString("hex", 1, 17).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    return { id: { schema_guid: guid }, rest: bytes.subarray(17) };
  }
  return undefined;
}

export function describeId(id: SchemaId): string {
  return `Schema ${"schema_id" in id ? id.schema_id : id.schema_guid}`;
}
