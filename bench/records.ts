// Reading records from two real brokers: its speed beside kafkajs, and the sidecar's memory.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Kafka, logLevel } from "kafkajs";
import { CLUSTER_ID, startCluster } from "../test/kafka/cluster";
import { javaRecords } from "../test/kafka/java-records";
import { nextOffsets, recordsIn } from "../test/support/consume";
import { startSidecar } from "../test/support/sidecar";
import { figure, ratioRow, ROUNDS, sideBySide, timed } from "./measure";

const PAGE_RECORDS = 2000;
const LARGE_TOPIC_RECORDS = 1_000_000;
const MEMORY_GOAL_MB = 150;

const settings = {
  "offsets.topic.replication.factor": 1,
  "offsets.topic.num.partitions": 1,
  // Otherwise kafkajs would wait three seconds to join its group.
  "group.initial.rebalance.delay.ms": 0,
};

/** A sidecar of its own, and a function that reads one page from it. */
async function startReader(broker) {
  const { add, url, token, child } = await startSidecar({ SIGNALBOX_CHANNEL: "preview" });
  await add({ id: "c", kafka_cluster: { bootstrap_servers: broker, ssl: false } });
  const headers = { authorization: `Bearer ${token}`, "x-connection-id": "c" };
  async function read(topic, request) {
    const path = `/gateway/v1/clusters/${CLUSTER_ID}/topics/${topic}/partitions/-/consume`;
    const response = await fetch(url + path, {
      method: "POST",
      headers,
      body: JSON.stringify(request),
    });
    assert.equal(response.status, 200);
    return response.json();
  }
  return { read, pid: child.pid };
}

/** The time from connecting until every record is there as text. Leaving the group is not counted. */
async function timeKafkajs(broker) {
  const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
  const consumer = kafka.consumer({ groupId: crypto.randomUUID(), maxWaitTimeInMs: 10 });
  const texts = [];
  const time = await timed(async () => {
    await consumer.connect();
    await consumer.subscribe({ topic: "small", fromBeginning: true });
    await new Promise((resolve, reject) => {
      async function eachBatch({ batch }) {
        texts.push(...batch.messages.map(({ key, value }) => [String(key), String(value)]));
        if (texts.length === PAGE_RECORDS) resolve();
      }
      consumer.run({ autoCommit: false, eachBatch }).catch(reject);
    });
  });
  await consumer.disconnect();
  return time;
}

async function speedRow(broker) {
  await javaRecords(broker, "fill", "small", String(PAGE_RECORDS));
  const { read } = await startReader(broker);
  const timeOurs = () =>
    timed(async () => {
      const page = await read("small", { from_beginning: true });
      assert.equal(recordsIn(page).length, PAGE_RECORDS);
    });
  const times = await sideBySide(ROUNDS, timeOurs, () => timeKafkajs(broker));
  return ratioRow("Reading 2,000 records of 1 KB", times, "ms", "kafkajs", { atMost: 1 });
}

async function memoryRow(broker) {
  await javaRecords(broker, "fill", "large", String(LARGE_TOPIC_RECORDS));
  const { read, pid } = await startReader(broker);
  let request = { from_beginning: true };
  for (let count = 0; count < LARGE_TOPIC_RECORDS;) {
    const page = await read("large", request);
    assert.notEqual(recordsIn(page).length, 0);
    count += recordsIn(page).length;
    request = { offsets: nextOffsets(page) };
  }
  const [, peakKib] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"));
  const peak = (peakKib * 1024) / 1e6;
  return {
    what: "The sidecar's peak memory, reading all of a 1 GB topic",
    ours: figure(peak, "MB"),
    goal: `under ${MEMORY_GOAL_MB} MB`,
    met: peak < MEMORY_GOAL_MB,
  };
}

export async function records() {
  const { first } = await startCluster({ settings });
  return [await speedRow(first.open), await memoryRow(first.open)];
}
