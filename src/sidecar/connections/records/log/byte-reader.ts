/** Reads a log's bytes from front to back. Throws a `RangeError` past their end. */
export class ByteReader {
  #offset = 0;

  constructor(private readonly bytes: Buffer) {}

  get remaining(): number {
    return this.bytes.length - this.#offset;
  }

  uint8(): number {
    return this.bytes.readUInt8(this.#offset++);
  }

  int16(): number {
    return this.take(2).readInt16BE();
  }

  int32(): number {
    return this.take(4).readInt32BE();
  }

  int64(): bigint {
    return this.take(8).readBigInt64BE();
  }

  /** A zigzag-encoded number of up to 32 bits. */
  varint(): number {
    let zigzag = 0;
    for (let shift = 0; shift < 32; shift += 7) {
      const byte = this.uint8();
      zigzag |= (byte & 0x7f) << shift;
      if (byte < 0x80) return (zigzag >>> 1) ^ -(zigzag & 1);
    }
    throw new RangeError("A number is too long.");
  }

  /** A zigzag-encoded number of up to 64 bits. */
  varlong(): bigint {
    let zigzag = 0n;
    for (let shift = 0n; shift < 64n; shift += 7n) {
      const byte = this.uint8();
      zigzag |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return (zigzag >> 1n) ^ -(zigzag & 1n);
    }
    throw new RangeError("A number is too long.");
  }

  take(length: number): Buffer {
    if (length < 0 || length > this.remaining) throw new RangeError("The bytes end too early.");
    const start = this.#offset;
    this.#offset += length;
    return this.bytes.subarray(start, this.#offset);
  }

  /** Kafka writes a null as the length -1. */
  takeNullable(length: number): Buffer | null {
    return length === -1 ? null : this.take(length);
  }

  rest(): Buffer {
    return this.take(this.remaining);
  }
}
