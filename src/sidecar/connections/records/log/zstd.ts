import { Decompress } from "fzstd";
import { batchTooLarge, MAX_BATCH_BYTES } from "./batch-limit";
import { ByteReader } from "./byte-reader";

const FRAME_MAGIC = 0x28b52ffd;
const SINGLE_SEGMENT_BIT = 0b10_0000;
const CHECKSUM_BIT = 0b100;
const WINDOW_POSITION = 5;
const RUN_LENGTH_BLOCK = 1;
const MAX_BLOCK_BYTES = 128 * 1024;

export function expand(bytes: Buffer): Buffer {
  const blocks: Uint8Array[] = [];
  let size = 0;
  const keep = (block: Uint8Array) => {
    size += block.length;
    if (size > MAX_BATCH_BYTES) throw batchTooLarge();
    blocks.push(block);
  };
  for (let rest = bytes; rest.length > 0;) {
    const frame = firstFrame(rest);
    new Decompress(keep).push(frame, true);
    rest = rest.subarray(frame.length);
  }
  return Buffer.concat(blocks);
}

/**
 * The library allocates the whole window that a frame asks for. Java's producer asks for up to
 * 128 MiB, however small its batch, so this gives a copy that asks for no more than it can fill.
 */
function firstFrame(bytes: Buffer): Buffer {
  const reader = new ByteReader(bytes);
  if (reader.int32() !== FRAME_MAGIC) throw new RangeError("This is not a Zstandard frame.");
  const flags = reader.uint8();
  const hasWindow = !(flags & SINGLE_SEGMENT_BIT);
  if (hasWindow) reader.uint8();
  reader.take([0, 1, 2, 4][flags & 0b11] ?? 0); // The id of a dictionary.
  const sizeField = reader.take([hasWindow ? 0 : 1, 2, 4, 8][flags >> 6] ?? 0);
  const statedSize = sizeField.reduceRight((sum, byte) => sum * 256 + byte, 0);
  if (statedSize > MAX_BATCH_BYTES) throw batchTooLarge();
  const blockCount = skipBlocks(reader);
  if (flags & CHECKSUM_BIT) reader.take(4);

  const frame = Buffer.from(bytes.subarray(0, bytes.length - reader.remaining));
  if (hasWindow) {
    const enough = windowDescriptor(Math.min(blockCount * MAX_BLOCK_BYTES, MAX_BATCH_BYTES));
    frame.writeUInt8(Math.min(frame.readUInt8(WINDOW_POSITION), enough), WINDOW_POSITION);
  }
  return frame;
}

/** Gives how many there were. */
function skipBlocks(reader: ByteReader): number {
  for (let count = 1; ; count++) {
    const head = reader.take(3).readUIntLE(0, 3);
    const type = (head >> 1) & 0b11;
    reader.take(type === RUN_LENGTH_BLOCK ? 1 : head >> 3);
    const isLast = head & 1;
    if (isLast) return count;
  }
}

/** RFC 8878, 3.1.1.1.2. */
function windowDescriptor(bytes: number): number {
  return (Math.ceil(Math.log2(bytes)) - 10) << 3;
}
