import type { Batch } from "./record";

export interface AbortedTransaction {
  producerId: bigint;
  firstOffset: bigint;
}

const ABORT_MARKER = 0;

/** Follows the transactions through one fetch's batches, as a `read_committed` consumer does. */
export class Transactions {
  /** The next one to begin is last. */
  readonly #ahead: AbortedTransaction[];
  readonly #abortedProducers = new Set<bigint>();

  constructor(aborted: AbortedTransaction[]) {
    this.#ahead = aborted.toSorted((a, b) => Number(b.firstOffset - a.firstOffset));
  }

  /** Whether a consumer sees this batch's records. It must be given every batch, in order. */
  async isVisible(batch: Batch): Promise<boolean> {
    for (let next = this.#ahead.at(-1); next; next = this.#ahead.at(-1)) {
      if (next.firstOffset > batch.lastOffset) break;
      this.#abortedProducers.add(next.producerId);
      this.#ahead.pop();
    }
    const { producerId, isControl } = batch;
    if (producerId === undefined || !this.#abortedProducers.has(producerId)) return !isControl;
    if (isControl) {
      const [marker] = await batch.open();
      // A marker's key is a version and then a type.
      if (marker?.key?.readInt16BE(2) === ABORT_MARKER) this.#abortedProducers.delete(producerId);
    }
    return false;
  }
}
