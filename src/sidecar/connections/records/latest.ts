// A topic's newest records. A log can be read only forwards, and compaction and aborted transactions
// leave gaps, so each partition is read in ever longer stretches, back from its end.
import { type Cursor, faultOf } from "./cursor";
import { NewestRecords } from "./newest-records";
import type { JsonText } from "./payloads/json-text";
import type { RecordWriter } from "./record-writer";
import type { TopicReader } from "./topic-reader";

const FIRST_STRETCH = 8n;
const GROWTH = 4n;

/** @param isLate whether it is time to answer with the records that there are */
export async function readLatest(reader: TopicReader, writer: RecordWriter, isLate: () => boolean) {
  const all = await reader.open(reader.topic.partitions.map(({ id }) => id));
  const newest = new NewestRecords();
  const warnings = new Set<string>();

  let cursors = all.filter(({ hasMore }) => hasMore);
  if (cursors.length === 0) await reader.checkAccess(all);
  for (let length = FIRST_STRETCH; cursors.length > 0; length *= GROWTH) {
    if (isLate()) {
      warnings.add("The search ran out of time, so older records may be missing.");
      break;
    }
    const starts = new Map<Cursor, bigint>();
    for (const cursor of cursors) {
      const start = cursor.end - length;
      cursor.position = start > cursor.logStart ? start : cursor.logStart;
      starts.set(cursor, cursor.position);
    }
    for (const skipped of await readStretches(reader, cursors, newest)) warnings.add(skipped);
    for (const [cursor, start] of starts) cursor.end = start;
    cursors = cursors.filter(
      ({ id, end, logStart, fault }) => !fault && end > logStart && !newest.hasDropped(id),
    );
  }

  const faults = all.flatMap((cursor) => faultOf(cursor)?.message ?? []);
  const records: JsonText[] = [];
  for (const { partition, record } of newest.kept)
    records.push(await writer.write(partition, record));
  return { records, warnings: [...faults, ...warnings] };
}

/** Reads each cursor to its end. Gives the faults of the batches that it had to skip. */
async function readStretches(reader: TopicReader, cursors: Cursor[], newest: NewestRecords) {
  const skipped: string[] = [];
  while (cursors.some(({ hasMore }) => hasMore)) {
    for await (const [cursor, fetched] of reader.fetch(cursors.filter(({ hasMore }) => hasMore))) {
      for await (const record of cursor.read(fetched)) newest.offer(cursor.id, record);
      const fault = faultOf(cursor);
      if (!fault || cursor.afterFault === undefined) continue;
      skipped.push(fault.message);
      cursor.position = cursor.afterFault;
      cursor.fault = undefined;
    }
  }
  return skipped;
}
