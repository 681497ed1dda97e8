// Node has no CRC-32C, and the Node of VS Code 1.90 has no CRC-32 either.

function checksumWith(polynomial: number): (bytes: Uint8Array) => number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ polynomial : crc >>> 1;
    return crc;
  });
  return (bytes) => {
    let crc = -1;
    for (let index = 0; index < bytes.length; index++) {
      crc = (table[(crc ^ (bytes[index] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
    }
    return ~crc;
  };
}

/** The checksum of a record batch, as a signed number. */
export const crc32c = checksumWith(0x82f63b78);

/** The checksum of a message from before Kafka 0.11, as a signed number. */
export const crc32 = checksumWith(0xedb88320);
