// The library's own reader of frames takes no limit, and misplaces a block's checksum.
import { decompressBlock } from "lz4js";
import { batchTooLarge, MAX_BATCH_BYTES } from "./batch-limit";
import { ByteReader } from "./byte-reader";

const FRAME_MAGIC = 0x04224d18;
const CONTENT_SIZE_BIT = 0b1000;
const BLOCK_CHECKSUM_BIT = 0b1_0000;
const UNCOMPRESSED_BIT = 2 ** 31;
/** The format cannot compress by more than this factor. */
const MAX_RATIO = 255;

interface Block {
  bytes: Buffer;
  isCompressed: boolean;
}

export function expand(frame: Buffer): Buffer {
  const { blocks, maxBlockBytes } = readFrame(frame);
  const room = Math.min(blocks.length * maxBlockBytes, frame.length * MAX_RATIO, MAX_BATCH_BYTES);
  const output = Buffer.alloc(room);
  let size = 0;
  for (const { bytes, isCompressed } of blocks) {
    if (isCompressed) {
      size = decompressBlock(bytes, output, 0, bytes.length, size);
    } else {
      bytes.copy(output, size);
      size += bytes.length;
    }
    if (size > MAX_BATCH_BYTES) throw batchTooLarge();
  }
  return output.subarray(0, size);
}

function readFrame(frame: Buffer) {
  const reader = new ByteReader(frame);
  if (reader.int32() !== FRAME_MAGIC) throw new RangeError("This is not an LZ4 frame.");
  const flags = reader.uint8();
  const maxBlockBytes = 256 * 4 ** (reader.uint8() >> 4);
  if (flags & CONTENT_SIZE_BIT) reader.take(8);
  reader.uint8(); // The batch's CRC has covered what the frame's checksums do.

  const blocks: Block[] = [];
  for (;;) {
    const head = reader.take(4).readUInt32LE();
    if (head === 0) return { blocks, maxBlockBytes };
    const bytes = reader.take(head % UNCOMPRESSED_BIT);
    blocks.push({ bytes, isCompressed: head < UNCOMPRESSED_BIT });
    if (flags & BLOCK_CHECKSUM_BIT) reader.take(4);
  }
}
