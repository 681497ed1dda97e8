import assert from "node:assert/strict";
import { share } from "../support/cleanup";
import { nextOffsets, recordRoutes, recordsIn } from "../support/consume";
import { openWindow } from "../support/editor";
import { httpServer, reply } from "../support/servers";
import { startSidecar } from "../support/sidecar";
import { basic } from "../support/stand-ins";
import { becomes, eventually } from "../support/wait";
import { startApicurio } from "./apicurio";
import { CLUSTER_ID, PASSWORD, startCluster } from "./cluster";
import { javaRecords } from "./java-records";
import { LONG, typedPayloads } from "./typed-records";

const CODECS = ["none", "gzip", "snappy", "lz4", "zstd", "zstd-22"];

const settings = {
  "transaction.state.log.replication.factor": 1,
  "transaction.state.log.min.isr": 1,
  "transaction.state.log.num.partitions": 1,
  "log.cleaner.backoff.ms": 500,
  "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
  "allow.everyone.if.no.acl.found": true,
};

/** A record as Records.java prints it. */
function lineOf(topic, { partition_id, offset, timestamp, timestamp_type, key, value, headers }) {
  const base64 = (field) =>
    field === undefined || field === null
      ? "null"
      : (field.__raw__ ?? Buffer.from(field).toString("base64"));
  const fields = [
    topic,
    partition_id,
    offset,
    timestamp,
    timestamp_type,
    base64(key),
    base64(value),
  ];
  return [...fields, ...headers.map((one) => `${one.key}=${base64(one.value)}`)].join(" ");
}

/** Apicurio has no login without an identity server, so this asks for one in front of it. */
function withLogin(origin) {
  return httpServer(async ({ url, headers }, response) => {
    if (headers.authorization !== basic("app", PASSWORD)) return reply(response, 401, {});
    const answer = await fetch(origin + url);
    reply(response, answer.status, await answer.json());
  });
}

describe("On real brokers and a real registry,", () => {
  let cluster, registry, sidecar, routes, consumed;
  const java = (...words) => javaRecords(cluster.first.open, ...words);
  const produce = (topic, values) =>
    java("produce", topic, ...values.map((value) => Buffer.from(value).toString("hex")));

  share(async () => {
    [cluster, registry] = await Promise.all([startCluster({ settings }), startApicurio()]);
    sidecar = await startSidecar({ SIGNALBOX_CHANNEL: "preview" });
    const credentials = { username: "app", password: PASSWORD };
    await sidecar.add({
      id: "c",
      kafka_cluster: { bootstrap_servers: cluster.first.sasl, ssl: false, credentials },
      schema_registry: { uri: registry.uri },
    });
    routes = recordRoutes(sidecar, "c", CLUSTER_ID);

    await cluster.administer("create", "typed 1");
    await produce("typed", await typedPayloads(registry.uri));
    await java("samples");
    await becomes(async () => (await routes.readAll("compacted")).length, 18, 120_000);
    consumed = await java("consume", ...CODECS, "transactions", "compacted", "append-time");
  });

  async function readAsJavaDoes(topic, limits) {
    const records = await routes.readAll(topic, limits);
    const partitionOf = (line) => Number(line.split(" ", 2)[1]);
    const expected = consumed
      .filter((line) => line.startsWith(`${topic} `))
      .sort((a, b) => partitionOf(a) - partitionOf(b));
    assert.equal(records.length, expected.length);
    for (const [index, record] of records.entries()) {
      assert.equal(lineOf(topic, record), expected[index]);
    }
    return records;
  }

  for (const codec of CODECS) {
    it(`records in ${codec}, with tombstones and headers, are what Java's consumer reads`, async () => {
      assert.equal((await readAsJavaDoes(codec)).length, 2500);
    });
  }

  it("aborted and open transactions are left out, at any size of page", async () => {
    for (const max_poll_records of [1, 3, 2000]) {
      const records = await readAsJavaDoes("transactions", { max_poll_records });
      assert.deepEqual(
        records.map(({ value }) => value),
        Array(28).fill("committed"),
      );
    }
    assert.equal((await routes.latest("transactions")).body.records.length, 28);
  });

  it("a compacted topic, and the time at which a broker appended, are as Java reads them", async () => {
    for (const max_poll_records of [1, 2000]) {
      const records = await readAsJavaDoes("compacted", { max_poll_records });
      assert.equal(records.filter(({ value }) => value === undefined).length, 1);
    }
    const [{ timestamp_type }] = await readAsJavaDoes("append-time");
    assert.equal(timestamp_type, "LOG_APPEND_TIME");
  });

  it("a timestamp finds the first record that is as late, and a later one the end", async () => {
    const { timestamp } = (await routes.readAll("compacted")).at(-1);
    const found = recordsIn(await routes.page("compacted", { timestamp }));
    assert.deepEqual(
      found.map(({ key }) => key),
      ["last"],
    );
    const later = await routes.page("compacted", { timestamp: timestamp + 1 });
    assert.deepEqual(nextOffsets(later), [{ partition_id: 0, offset: 301 }]);
  });

  it("a batch of 40 MB in any codec, a denied topic and an absent one get their errors", async () => {
    for (const partition_id of [0, 1, 2, 3]) {
      const { detail } = await routes.consume("bombs", { offsets: [{ partition_id, offset: 0 }] });
      assert.match(detail, /expands past the limit of 32 MiB/);
    }
    const denied = await routes.consume("denied", { from_beginning: true });
    assert.deepEqual([denied.status, denied.body.code], [403, "forbidden"]);
    assert.equal((await routes.consume("absent", {})).status, 404);
    const topics = (await sidecar.get("/connections/c/topics")).data.map(({ name }) => name);
    assert.deepEqual(
      topics.filter((name) => /absent|consumer_offsets/.test(name)),
      [],
    );
  });

  it("Avro, Protobuf and JSON Schema are decoded with the registry's schemas", async () => {
    assert.deepEqual(
      (await routes.readAll("typed")).map(({ value, metadata, value_decoding_error }) => [
        metadata.value_metadata.data_format,
        value_decoding_error ?? value,
      ]),
      [
        ["AVRO", { buyer: { Buyer: { name: "Ada" } } }],
        ["PROTOBUF", { order_id: LONG, item: { item_name: "Lamp" } }],
        ["JSONSCHEMA", { count: LONG }],
        ["RAW_BYTES", "Schema 999: The registry does not know it."],
      ],
    );
  });

  it("the workbench reads over mutual TLS with a registry's login, and sees a broker go and return", async () => {
    const { window } = await openWindow({
      env: { SIGNALBOX_CHECK_SECONDS: "0.5" },
      settings: { "signalbox.features": { topicBrowser: true, recordViewer: true } },
    });
    const guarded = await withLogin(registry.origin);
    await window.show("Connections");
    await window.begin("signalbox.addConnection");
    for (const [question, answer] of [
      ["What do you want to connect to", "Direct"],
      ["A name", "Real"],
      ["bootstrap servers", cluster.second.mutual],
      ["encryption", "Mutual TLS"],
      ["CA's certificate", cluster.root.path],
      ["trust store's password", ""],
      ["your certificate", cluster.root.issue().pkcs12File(PASSWORD)],
      ["Its password", PASSWORD],
      ["key's password", ""],
      ["server's certificate", "Check the host name"],
      ["Kafka: credentials", "No credentials"],
      ["Schema Registry URL", registry.uri.replace(registry.origin, guarded.url)],
      ["Registry: credentials", "Username and password"],
      ["Username", "app"],
      ["Password", PASSWORD],
    ]) {
      await window.answer(question, answer);
    }
    const connected = /Kafka \| connected.*\nSchema Registry \| connected/;
    await window.hasRow("Connections", connected);
    async function viewRecords() {
      await window.begin("signalbox.viewLatestRecords");
      await window.answer("Which connection", "Real");
      await window.answer("view its latest records", "typed");
    }
    await viewRecords();
    const shown = () => window.activeText();
    await becomes(shown, new RegExp(`"count": ${LONG}\\n[^]*"order_id"[^]*"name": "Ada"`));

    await cluster.second.stop();
    await window.hasNotification('"Real" lost its connection to Kafka');
    await window.hasRow("Connections", /Kafka \| failed/);
    cluster.second.start();
    await cluster.hasBrokers(2, cluster.second);
    await window.hasRow("Connections", connected);
    await window.execute("workbench.action.closeAllEditors");
    await becomes(shown, undefined);
    await viewRecords();
    await becomes(shown, /"name": "Ada"/);
  });

  it("paging gives each record once across a change of leader", async () => {
    await cluster.administer("create", "relay 2,1");
    const values = ["a", "b", "c", "d"];
    await produce("relay", values);
    const partitions = `/kafka/v3/clusters/${CLUSTER_ID}/topics/relay/partitions`;
    const leader = async () => (await sidecar.resource("c", partitions)).body.data[0].leader_id;
    assert.equal(await leader(), 2);
    const before = await routes.page("relay", { from_beginning: true, max_poll_records: 2 });

    await cluster.second.stop();
    await becomes(leader, 1, 120_000);
    const after = await eventually(() => routes.page("relay", { offsets: nextOffsets(before) }));
    assert.deepEqual(
      [before, after].flatMap(recordsIn).map(({ value }) => value),
      values,
    );
  });
});
