// One page of the consume route: the records from given offsets on, shared among the partitions.
import { problemAt } from "../../../protocol/problems";
import type { ConsumeRequest } from "../../../protocol/records";
import { ApiError } from "../../http/api-error";
import { type Cursor, faultOf } from "./cursor";
import type { RawJson } from "./payloads/json-text";
import type { RecordWriter } from "./record-writer";
import type { Fetched } from "./requests";
import type { TopicReader } from "./topic-reader";

interface PartitionData {
  partition_id: number;
  next_offset: bigint;
  records: RawJson[];
  error?: string;
}

/** @param isLate whether it is time to answer with the records that there are */
export async function readPage(
  reader: TopicReader,
  request: ConsumeRequest,
  writer: RecordWriter,
  isLate: () => boolean,
): Promise<PartitionData[]> {
  const cursors = await reader.open(selectedPartitions(reader, request));
  await seek(reader, cursors, request);
  const page = new Page(request, writer, isLate);

  let unfinished = rotated(cursors.filter(({ hasMore }) => hasMore));
  if (unfinished.length === 0) await reader.checkAccess(cursors);
  while (unfinished.length > 0 && !page.isFull()) {
    const share = page.shareAmong(unfinished.length);
    const served = unfinished.slice(0, page.budget.records);
    for await (const [cursor, fetched] of reader.fetch(served)) {
      await page.take(cursor, fetched, share);
      if (page.isFull()) break;
    }
    unfinished = unfinished.filter(({ hasMore }) => hasMore);
  }

  // As with Kafka's consumer, the readable records come first, and then the fault is an error.
  const fault = cursors.map(faultOf).find(Boolean);
  if (fault && page.records.size === 0) throw fault;
  return cursors.map((cursor) => ({
    partition_id: cursor.id,
    next_offset: cursor.position,
    records: page.records.get(cursor) ?? [],
    error: cursor.fault?.message,
  }));
}

function selectedPartitions({ topic }: TopicReader, { offsets }: ConsumeRequest): number[] {
  const all = topic.partitions.map(({ id }) => id);
  if (offsets.length === 0) return all;
  const problems = offsets.flatMap(({ partition_id: id }, index) =>
    all.includes(id)
      ? []
      : problemAt(`offsets.${index}.partition_id`, `is ${id}, and the topic has no such partition`),
  );
  if (problems.length > 0) throw new ApiError("invalid_input", problems);
  return offsets.map(({ partition_id }) => partition_id).sort((a, b) => a - b);
}

async function seek(reader: TopicReader, cursors: Cursor[], request: ConsumeRequest) {
  const { from_beginning: fromBeginning, timestamp } = request;
  if (fromBeginning) return;
  const starts = new Map<Cursor, bigint | undefined>();
  if (fromBeginning === undefined && timestamp !== undefined) {
    for (const [cursor, offset] of await reader.offsetsAt(cursors, timestamp)) {
      starts.set(cursor, offset);
    }
  } else if (fromBeginning === undefined) {
    const offsets = new Map(request.offsets.map((one) => [one.partition_id, one.offset]));
    for (const cursor of cursors) starts.set(cursor, offsets.get(cursor.id));
  }

  for (const cursor of cursors) {
    const start = starts.get(cursor);
    const fault = faultOf(cursor);
    if (fault) {
      // Any `next_offset` but the caller's own would be a guess, which could skip or repeat records.
      if (start === undefined) throw fault;
      cursor.position = start;
    } else if (start === undefined || start > cursor.end) {
      cursor.position = cursor.end;
    } else if (start > cursor.logStart) {
      cursor.position = start;
    }
  }
}

/**
 * A page may be too small to serve every partition. Each record that is read moves the first place
 * on by one, so the next page begins with the partitions that this one left out.
 */
function rotated(cursors: Cursor[]): Cursor[] {
  if (cursors.length === 0) return [];
  const read = cursors.reduce((sum, { position, logStart }) => sum + position - logStart, 0n);
  const first = Number(read % BigInt(cursors.length));
  return [...cursors.slice(first), ...cursors.slice(0, first)];
}

/** How much more may be taken. */
interface Budget {
  records: number;
  bytes: number;
}

class Page {
  readonly records = new Map<Cursor, RawJson[]>();
  readonly budget: Budget;

  constructor(
    request: ConsumeRequest,
    private readonly writer: RecordWriter,
    private readonly isLate: () => boolean,
  ) {
    this.budget = { records: request.max_poll_records, bytes: request.fetch_max_bytes };
  }

  isFull(): boolean {
    return this.budget.records <= 0 || this.budget.bytes <= 0 || this.isLate();
  }

  shareAmong(partitions: number): Budget {
    const records = Math.max(Math.floor(this.budget.records / partitions), 1);
    return { records, bytes: this.budget.bytes / partitions };
  }

  /** Takes the partition's next records, up to its share. */
  async take(cursor: Cursor, fetched: Fetched, share: Budget): Promise<void> {
    const taken = this.records.get(cursor) ?? [];
    const left = { ...share };
    for await (const record of cursor.read(fetched)) {
      if (left.records <= 0 || left.bytes <= 0 || this.isFull()) return;
      const json = await this.writer.write(cursor.id, record);
      const size = json.bytes.length;
      // A page's first record is given whatever its size, or nobody could read past it.
      if (size > this.budget.bytes && this.records.size > 0) {
        this.budget.bytes = 0;
        return;
      }
      taken.push(json);
      this.records.set(cursor, taken);
      for (const budget of [left, this.budget]) {
        budget.records -= 1;
        budget.bytes -= size;
      }
    }
  }
}
