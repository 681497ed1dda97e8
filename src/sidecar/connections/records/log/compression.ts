import { UnreadableBatch } from "./record";

export const NO_CODEC = 0;

/** By Kafka's number for each. A codec's library loads when a batch first needs it. */
const codecs = new Map([
  [1, () => import("./gzip")],
  [2, () => import("./snappy")],
  [3, () => import("./lz4")],
  [4, () => import("./zstd")],
]);

export async function decompress(codec: number, bytes: Buffer): Promise<Buffer> {
  if (codec === NO_CODEC) return bytes;
  const load = codecs.get(codec);
  if (!load) throw new UnreadableBatch(`is compressed with the unknown codec ${codec}`);
  const { expand } = await load();
  return expand(bytes);
}
