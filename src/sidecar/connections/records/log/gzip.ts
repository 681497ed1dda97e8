import { gunzipSync } from "node:zlib";
import { codeOf } from "../../../../platform/fault";
import { batchTooLarge, MAX_BATCH_BYTES } from "./batch-limit";

export function expand(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BATCH_BYTES });
  } catch (error) {
    throw codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? batchTooLarge() : error;
  }
}
