import { uncompress } from "snappyjs";
import { batchTooLarge, MAX_BATCH_BYTES } from "./batch-limit";
import { ByteReader } from "./byte-reader";

const JAVA_MAGIC = Buffer.from("\x82SNAPPY\0", "latin1");
const JAVA_HEADER_BYTES = 16;

export function expand(bytes: Buffer): Buffer {
  const blocks = blocksIn(bytes);
  const size = blocks.reduce((sum, block) => sum + expandedSize(block), 0);
  if (size > MAX_BATCH_BYTES) throw batchTooLarge();
  return Buffer.concat(blocks.map((block) => uncompress(block)));
}

/** Java's producer writes a header and then sized blocks. Other producers write one bare block. */
function blocksIn(bytes: Buffer): Buffer[] {
  if (!bytes.subarray(0, JAVA_MAGIC.length).equals(JAVA_MAGIC)) return [bytes];
  const reader = new ByteReader(bytes.subarray(JAVA_HEADER_BYTES));
  const blocks: Buffer[] = [];
  while (reader.remaining > 0) blocks.push(reader.take(reader.int32()));
  return blocks;
}

/** A block begins with its expanded size, seven bits to a byte. */
function expandedSize(block: Buffer): number {
  let size = 0;
  for (const [index, byte] of block.subarray(0, 5).entries()) {
    size += (byte & 0x7f) * 128 ** index;
    if (byte < 0x80) break;
  }
  return size;
}
