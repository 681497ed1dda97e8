import { MAX_REPLY_BYTES } from "../../../protocol/records";
import type { KafkaRecord } from "./log/record";

const MAX_RECORDS = 100;

interface Entry {
  partition: number;
  record: KafkaRecord;
}

/** Keeps the newest of the records that it is offered, up to a number and a size. */
export class NewestRecords {
  /** The newest is first. */
  readonly kept: Entry[] = [];
  readonly #partitionsWithDrops = new Set<number>();
  #newestDropped?: Entry;
  #bytes = 0;

  offer(partition: number, record: KafkaRecord): void {
    const entry = { partition, record };
    // A small old record must not fill the room that a large newer one has left.
    if (this.#newestDropped && !isNewer(entry, this.#newestDropped)) {
      this.#partitionsWithDrops.add(partition);
      return;
    }
    const place = this.kept.findLastIndex((other) => isNewer(other, entry)) + 1;
    this.kept.splice(place, 0, { partition, record: copyOf(record) });
    this.#bytes += sizeOf(record);

    while (this.#isOverfull()) {
      const oldest = this.kept.pop();
      if (!oldest) return;
      this.#bytes -= sizeOf(oldest.record);
      this.#newestDropped = oldest;
      this.#partitionsWithDrops.add(oldest.partition);
    }
  }

  /** Whether it has dropped a record although it holds fewer than it may. */
  get isLimitedBySize(): boolean {
    return this.#newestDropped !== undefined && this.kept.length < MAX_RECORDS;
  }

  /** Whether a record of this partition was too old to keep. Its earlier ones are then too old too. */
  hasDropped(partition: number): boolean {
    return this.#partitionsWithDrops.has(partition);
  }

  /** One record is kept whatever its size. */
  #isOverfull(): boolean {
    const { length } = this.kept;
    return length > MAX_RECORDS || (length > 1 && this.#bytes > MAX_REPLY_BYTES);
  }
}

function isNewer({ record: a }: Entry, { record: b }: Entry): boolean {
  return a.timestamp === b.timestamp ? a.offset > b.offset : a.timestamp > b.timestamp;
}

function sizeOf({ key, value, headers }: KafkaRecord): number {
  const fields = [key, value, ...headers.map((header) => header.value)];
  return fields.reduce((sum, field) => sum + (field?.length ?? 0), 0);
}

/** A record's fields are views of its batch, and would keep all of that in memory. */
function copyOf(record: KafkaRecord): KafkaRecord {
  const copy = (bytes: Buffer | null) => bytes && Buffer.from(bytes);
  return {
    ...record,
    key: copy(record.key),
    value: copy(record.value),
    headers: record.headers.map(({ key, value }) => ({ key, value: copy(value) })),
  };
}
