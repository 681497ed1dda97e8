// The primitive types of Kafka's protocol, in their fixed-width encodings.

export function int16(value: number): Buffer {
  const bytes = Buffer.alloc(2);
  bytes.writeInt16BE(value);
  return bytes;
}

export function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

export function int64(value: bigint): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(value);
  return bytes;
}

export function string(text: string): Buffer {
  return Buffer.concat([int16(Buffer.byteLength(text)), Buffer.from(text)]);
}

/** The parts, behind their total length. */
export function sized(...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat(parts);
  return Buffer.concat([int32(bytes.length), bytes]);
}

/** Reads a reply from front to back. Throws a `RangeError` past its end. A null reads as empty. */
export class ReplyReader {
  #offset = 0;

  constructor(private readonly reply: Buffer) {}

  boolean(): boolean {
    return this.#take(1).readInt8() !== 0;
  }

  int16(): number {
    return this.#take(2).readInt16BE();
  }

  int32(): number {
    return this.#take(4).readInt32BE();
  }

  int64(): bigint {
    return this.#take(8).readBigInt64BE();
  }

  string(): string {
    return this.#take(this.int16()).toString();
  }

  bytes(): Buffer {
    return this.#take(this.int32());
  }

  array<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let left = this.int32(); left > 0; left--) items.push(item());
    return items;
  }

  #take(length: number): Buffer {
    const start = this.#offset;
    this.#offset += Math.max(length, 0);
    if (this.#offset > this.reply.length) throw new RangeError();
    return this.reply.subarray(start, this.#offset);
  }
}
