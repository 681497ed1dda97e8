// A topic's newest records. A log can be read only forwards, and compaction and aborted transactions
// leave gaps, so each partition is read in ever longer offset ranges, back from its end.
import { MAX_REPLY_BYTES } from "../../../protocol/records";
import { type Cursor, faultOf } from "./cursor";
import { NewestRecords } from "./newest-records";
import type { RawJson } from "./payloads/json-text";
import type { RecordWriter } from "./record-writer";
import type { TopicReader } from "./topic-reader";

const FIRST_RANGE_LENGTH = 8n;
const RANGE_GROWTH = 4n;

const OUT_OF_TIME = "The search ran out of time, so records may be missing.";
const OUT_OF_ROOM = `Older records were left out, to stay within ${MAX_REPLY_BYTES / 2 ** 20} MiB.`;

/** @param isLate whether it is time to answer with the records that there are */
export async function readLatest(reader: TopicReader, writer: RecordWriter, isLate: () => boolean) {
  const cursors = await reader.open(reader.topic.partitions.map(({ id }) => id));
  if (!cursors.some(({ hasMore }) => hasMore)) await reader.checkAccess(cursors);
  const search = new Search(reader, isLate);
  await search.run(cursors);

  const { newest, warnings } = search;
  const records = await writeWithinLimit(newest, writer);
  if (newest.isLimitedBySize || records.length < newest.kept.length) warnings.add(OUT_OF_ROOM);
  const faults = cursors.flatMap((cursor) => faultOf(cursor)?.message ?? []);
  return { records, warnings: [...faults, ...warnings] };
}

class Search {
  readonly newest = new NewestRecords();
  readonly warnings = new Set<string>();

  constructor(
    private readonly reader: TopicReader,
    private readonly isLate: () => boolean,
  ) {}

  async run(all: Cursor[]): Promise<void> {
    let cursors = all.filter(({ hasMore }) => hasMore);
    for (let length = FIRST_RANGE_LENGTH; cursors.length > 0; length *= RANGE_GROWTH) {
      const starts = new Map<Cursor, bigint>();
      for (const cursor of cursors) {
        const start = cursor.end - length;
        cursor.position = start > cursor.logStart ? start : cursor.logStart;
        starts.set(cursor, cursor.position);
      }
      if (!(await this.#readToEnds(cursors))) {
        this.warnings.add(OUT_OF_TIME);
        return;
      }
      for (const [cursor, start] of starts) cursor.end = start;
      cursors = cursors.filter(
        ({ id, end, logStart, fault }) => !fault && end > logStart && !this.newest.hasDropped(id),
      );
    }
  }

  /** Gives false if the time ran out first. */
  async #readToEnds(cursors: Cursor[]): Promise<boolean> {
    const unfinished = () => cursors.filter(({ hasMore }) => hasMore);
    while (unfinished().length > 0) {
      for await (const [cursor, fetched] of this.reader.fetch(unfinished())) {
        for await (const record of cursor.read(fetched)) this.newest.offer(cursor.id, record);
        this.#skipUnreadableBatch(cursor);
        if (this.isLate()) return false;
      }
    }
    return true;
  }

  #skipUnreadableBatch(cursor: Cursor): void {
    const fault = faultOf(cursor);
    if (!fault || cursor.afterFault === undefined) return;
    this.warnings.add(fault.message);
    cursor.position = cursor.afterFault;
    cursor.fault = undefined;
    cursor.afterFault = undefined;
  }
}

/** A record's JSON can be many times its size in the log. The first is given whatever its size. */
async function writeWithinLimit({ kept }: NewestRecords, writer: RecordWriter) {
  const records: RawJson[] = [];
  let bytes = 0;
  for (const { partition, record } of kept) {
    const json = await writer.write(partition, record);
    bytes += json.bytes.length;
    if (bytes > MAX_REPLY_BYTES && records.length > 0) break;
    records.push(json);
  }
  return records;
}
