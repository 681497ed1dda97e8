import { pause, withDeadline } from "../../../platform/timing";
import { jsonObject, parseInput } from "../../../protocol/problems";
import { consumeRequestSchema, MAX_FIELD_BYTES, parseWithLongs } from "../../../protocol/records";
import { orBadRequest } from "../../http/api-error";
import type { Call } from "../../http/server";
import type { ClusterPart } from "../checks/part";
import { chosenConnection, type PartAccess, readTopic } from "../resources/part-access";
import { readLatest } from "./latest";
import { readPage } from "./page";
import { toJsonBytes } from "./payloads/json-text";
import { Schemas } from "./payloads/schemas";
import { RecordWriter } from "./record-writer";
import { TopicReader } from "./topic-reader";

const READ_LIMIT_MS = 25_000;
/** After this long, a read answers with the records that it has. */
const LATE_MS = 12_000;
const SCHEMA_LIMIT_MS = 5000;
/** The pauses before each further try. A read that has been slow already is not tried again. */
const RETRY_PAUSES_MS = [100, 400, 1000];
const RETRY_WITHIN_MS = 4000;

type Read = (reader: TopicReader, writer: RecordWriter, isLate: () => boolean) => Promise<object>;

export function recordHandlers(access: PartAccess) {
  async function serve(call: Call, maxFieldBytes: number, read: Read): Promise<void> {
    const id = chosenConnection(call);
    const body = await access.use(id, "kafka_cluster", call, READ_LIMIT_MS, (part, signal) => {
      const lateAt = performance.now() + LATE_MS;
      const isLate = () => performance.now() > lateAt;
      const writer = new RecordWriter(maxFieldBytes, schemasOf(id, call.name, signal));
      return readWithRetries(part, call, signal, (reader) => read(reader, writer, isLate));
    });
    const json = toJsonBytes({ cluster_id: call.id, topic_name: call.name, ...body });
    call.response.writeHead(200, { "content-type": "application/json" }).end(json);
  }

  function schemasOf(id: string, topic: string, signal: AbortSignal): Schemas | undefined {
    if (!access.has(id, "schema_registry")) return undefined;
    return new Schemas(topic, (path) =>
      withDeadline(SCHEMA_LIMIT_MS, signal, (lookUp) =>
        access.partOf(id, "schema_registry").relay(path, lookUp),
      ),
    );
  }

  return {
    consume(call: Call) {
      const json = parseWithLongs(call.bodyText);
      const request = orBadRequest(parseInput(jsonObject(consumeRequestSchema), json));
      return serve(call, request.message_max_bytes, async (reader, writer, isLate) => ({
        partition_data_list: await readPage(reader, request, writer, isLate),
      }));
    },
    latestRecords: (call: Call) => serve(call, MAX_FIELD_BYTES, readLatest),
  };
}

/** A read changes nothing, so after a change of leader it starts again, with fresh metadata. */
async function readWithRetries<T>(
  part: ClusterPart,
  call: Call,
  signal: AbortSignal,
  read: (reader: TopicReader) => Promise<T>,
): Promise<T> {
  const retryUntil = performance.now() + RETRY_WITHIN_MS;
  for (let tries = 0; ; tries++) {
    // Each try has a signal of its own, so that its connections close when it ends.
    const { result, hasTransientFault } = await withDeadline(
      READ_LIMIT_MS,
      signal,
      async (attempt) => {
        const { cluster, topic } = await readTopic(part, call, attempt);
        const reader = new TopicReader(part, cluster.brokers, topic, attempt);
        const [result] = await Promise.allSettled([read(reader)]);
        return { result, hasTransientFault: reader.hasTransientFault };
      },
    );
    const pauseMs = RETRY_PAUSES_MS[tries];
    if (!hasTransientFault || pauseMs === undefined || performance.now() > retryUntil) {
      if (result.status === "rejected") throw result.reason;
      return result.value;
    }
    await pause(pauseMs, signal);
  }
}
