// Node has no CRC-32C, and the Node of VS Code 1.90 has no CRC-32 either.

/** The usual "slicing-by-4": with a table for each byte of a word, it takes four bytes at a step. */
function checksumWith(polynomial: number): (bytes: Buffer) => number {
  const tableFor = (bits: number) =>
    Int32Array.from({ length: 256 }, (_, byte) => {
      let crc = byte;
      for (let bit = 0; bit < bits; bit++) crc = crc & 1 ? (crc >>> 1) ^ polynomial : crc >>> 1;
      return crc;
    });
  const first = tableFor(32);
  const second = tableFor(24);
  const third = tableFor(16);
  const last = tableFor(8);

  return (bytes) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const wordsEnd = bytes.length - (bytes.length % 4);
    let crc = -1;
    for (let index = 0; index < wordsEnd; index += 4) {
      crc ^= view.getInt32(index, true);
      crc =
        (first[crc & 0xff] ?? 0) ^
        (second[(crc >>> 8) & 0xff] ?? 0) ^
        (third[(crc >>> 16) & 0xff] ?? 0) ^
        (last[crc >>> 24] ?? 0);
    }
    for (const byte of bytes.subarray(wordsEnd))
      crc = (last[(crc ^ byte) & 0xff] ?? 0) ^ (crc >>> 8);
    return ~crc;
  };
}

/** The checksum of a record batch, as a signed number. */
export const crc32c = checksumWith(0x82f63b78);

/** The checksum of a message from before Kafka 0.11, as a signed number. */
export const crc32 = checksumWith(0xedb88320);
