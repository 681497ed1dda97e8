import { UnreadableBatch } from "./record";

/** The most that one compressed batch may expand to. */
export const MAX_BATCH_BYTES = 32 * 2 ** 20;

export const batchTooLarge = () =>
  new UnreadableBatch(`expands past the limit of ${MAX_BATCH_BYTES / 2 ** 20} MiB`);
