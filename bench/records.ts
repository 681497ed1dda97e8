// Reading records from two real brokers: its speed beside kafkajs, and the sidecar's memory.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import { Kafka, logLevel } from "kafkajs";
import { CLUSTER_ID, startCluster } from "../test/kafka/cluster";
import { javaRecords } from "../test/kafka/java-records";
import { nextOffsets, recordsIn } from "../test/support/consume";
import { startSidecar } from "../test/support/sidecar";
import { figure, median, ratioRow, ROUNDS, takeTurns } from "./measure";

const PAGE_RECORDS = 2000;
const LARGE_TOPIC_RECORDS = 1_000_000;
const MEMORY_GOAL_MB = 150;

const settings = {
  "offsets.topic.replication.factor": 1,
  "offsets.topic.num.partitions": 1,
  // Otherwise kafkajs would wait three seconds to join its group.
  "group.initial.rebalance.delay.ms": 0,
};

/** A sidecar of its own, and a function that gives the bytes of one page from it. */
async function startReader(broker) {
  const { add, url, token, child } = await startSidecar({ SIGNALBOX_CHANNEL: "preview" });
  await add({ id: "c", kafka_cluster: { bootstrap_servers: broker, ssl: false } });
  const headers = { authorization: `Bearer ${token}`, "x-connection-id": "c" };
  async function read(topic, body) {
    const path = `/gateway/v1/clusters/${CLUSTER_ID}/topics/${topic}/partitions/-/consume`;
    const request = http.request(url + path, { method: "POST", headers });
    const [response] = await once(request.end(JSON.stringify(body)), "response");
    assert.equal(response.statusCode, 200);
    return Buffer.concat(await response.toArray());
  }
  return { read, pid: child.pid };
}

/** The times until the page's JSON has arrived, and until it is parsed into objects. */
async function timeSidecar(read) {
  const start = performance.now();
  const bytes = await read("small", { from_beginning: true });
  const json = performance.now() - start;
  const page = JSON.parse(bytes);
  const objects = performance.now() - start;
  assert.equal(recordsIn(page).length, PAGE_RECORDS);
  return { json, objects };
}

/** A message of kafkajs, in the shape of the sidecar's records. */
function toRecord(partition, { offset, timestamp, key, value }) {
  const text = { data_format: "UTF8_STRING" };
  return {
    partition_id: partition,
    offset: Number(offset),
    timestamp: Number(timestamp),
    key: String(key),
    value: String(value),
    timestamp_type: "CREATE_TIME",
    headers: [],
    metadata: { key_metadata: text, value_metadata: text },
    exceeded_fields: { key: false, value: false },
  };
}

/** The times from connecting until the records are objects, and until those are written as JSON. */
async function timeKafkajs(broker) {
  const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
  const consumer = kafka.consumer({ groupId: crypto.randomUUID(), maxWaitTimeInMs: 10 });
  const records = [];
  const start = performance.now();
  await consumer.connect();
  await consumer.subscribe({ topic: "small", fromBeginning: true });
  await new Promise((resolve, reject) => {
    async function eachBatch({ batch }) {
      records.push(...batch.messages.map((message) => toRecord(batch.partition, message)));
      if (records.length === PAGE_RECORDS) resolve();
    }
    consumer.run({ autoCommit: false, eachBatch }).catch(reject);
  });
  const objects = performance.now() - start;
  Buffer.from(JSON.stringify(records));
  const json = performance.now() - start;
  await consumer.disconnect();
  return { json, objects };
}

/** The sidecar gives JSON and kafkajs gives objects, so each pays for the conversion in one row. */
async function speedRows(broker) {
  await javaRecords(broker, "fill", "small", String(PAGE_RECORDS));
  const { read } = await startReader(broker);
  const sides = await takeTurns(
    ROUNDS * 3,
    () => timeSidecar(read),
    () => timeKafkajs(broker),
  );
  function row(what, field) {
    const times = sides.map((samples) => median(samples.map((sample) => sample[field])));
    return ratioRow(what, times, "ms", "`kafkajs`", { atMost: 1 });
  }
  return [row("2,000 records of 1 KB, as JSON", "json"), row("The same, as objects", "objects")];
}

/** It reads the peak from `/proc`, and so needs Linux. */
function peakMemoryRow(what, pid) {
  const [, peakKib] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"));
  const peak = (peakKib * 1024) / 1e6;
  const goal = `under ${MEMORY_GOAL_MB} MB`;
  return { what, ours: figure(peak, "MB"), goal, met: peak < MEMORY_GOAL_MB };
}

async function memoryRows(broker) {
  await javaRecords(broker, "fill", "large", String(LARGE_TOPIC_RECORDS));
  const { read, pid } = await startReader(broker);
  const rows = [];
  let request = { from_beginning: true };
  for (let count = 0; count < LARGE_TOPIC_RECORDS;) {
    const page = JSON.parse(await read("large", request));
    assert.notEqual(recordsIn(page).length, 0);
    if (count === 0) rows.push(peakMemoryRow("Peak memory, for a page of a 1 GB topic", pid));
    count += recordsIn(page).length;
    request = { offsets: nextOffsets(page) };
  }
  return [...rows, peakMemoryRow("The same, paging through all of it", pid)];
}

export async function records() {
  const { first } = await startCluster({ settings });
  return [...(await speedRows(first.open)), ...(await memoryRows(first.open))];
}
