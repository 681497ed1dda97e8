import { Fault } from "../../../platform/fault";
import { batchesIn } from "./log/batches";
import { type Batch, type KafkaRecord, UnreadableBatch } from "./log/record";
import { Transactions } from "./log/transactions";
import type { Fetched } from "./requests";

/** A place in one partition. It moves on as records are read. */
export class Cursor {
  /** The first offset that the log still has. */
  logStart = 0n;
  /** The next offset to read. */
  position = 0n;
  /** Reading stops before this offset. */
  end = 0n;
  /** Why the partition cannot be read past `position`. */
  fault?: Fault;
  /** Where reading can go on, if the fault is that of one batch. */
  afterFault?: bigint;

  constructor(readonly id: number) {}

  get hasMore(): boolean {
    return !this.fault && this.position < this.end;
  }

  /**
   * Gives the committed records among the fetched batches. The cursor passes a record only when the
   * next one is asked for, so a caller that stops at a record will be given it again.
   */
  async *read({ bytes, aborted }: Fetched): AsyncGenerator<KafkaRecord> {
    const transactions = new Transactions(aborted);
    let current: Batch | undefined;
    try {
      for (const batch of batchesIn(bytes)) {
        if (!this.hasMore) return;
        current = batch;
        const records = (await transactions.isVisible(batch)) ? await batch.open() : [];
        for (const record of records) {
          if (record.offset < this.position) continue;
          if (record.offset >= this.end) break;
          yield record;
          this.position = record.offset + 1n;
        }
        // Compaction may have removed the batch's last records.
        this.#moveTo(batch.lastOffset + 1n);
        current = undefined;
      }
    } catch (error) {
      this.#stopAt(current, error);
    }
  }

  #stopAt(batch: Batch | undefined, error: unknown): void {
    const cause = error instanceof UnreadableBatch ? error.message : "is corrupt";
    // A corrupt batch may misstate where it ends.
    const hasKnownEnd = batch && batch.lastOffset >= this.position;
    const name = hasKnownEnd
      ? `ends at offset ${batch.lastOffset}`
      : `holds offset ${this.position}`;
    this.fault = new Fault(`The batch that ${name} ${cause}.`, "lasting");
    this.afterFault = hasKnownEnd ? batch.lastOffset + 1n : undefined;
  }

  #moveTo(offset: bigint): void {
    if (offset > this.position) this.position = offset < this.end ? offset : this.end;
  }
}

/** The cursor's fault, saying which partition has it. */
export function faultOf({ id, fault }: Cursor): Fault | undefined {
  return fault?.at(`Partition ${id}`);
}
