import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { toPropertiesFile } from "../../src/app/connections/properties-file";
import { share } from "../support/cleanup";
import { openWindow } from "../support/editor";
import { resolveHiddenHost } from "../support/proxy";
import { sidecarScript, startSidecar } from "../support/sidecar";
import { becomes } from "../support/wait";
import { CLUSTER_ID, hostOf, PASSWORD, startCluster } from "./cluster";
import { configurations, JAVA_TIMEOUT, plain, scram } from "./configurations";
import { relayTo } from "./relay";
import { makeStores } from "./stores";

const connected = { state: "SUCCESS", cluster_id: CLUSTER_ID };
const rest = `/kafka/v3/clusters/${CLUSTER_ID}`;

const keyText = ({ key, key_path } = {}) => (key_path ? readFileSync(key_path, "utf8") : key);

/** What the user types in place of each mask. */
function fillIn(properties, { credentials = {}, ssl: { truststore, keystore } }) {
  const { password, api_secret, scram_password, client_secret } = credentials;
  const secrets = {
    "sasl.jaas.config": password ?? api_secret ?? scram_password ?? client_secret,
    "ssl.truststore.password": truststore?.password,
    "ssl.keystore.password": keystore?.password,
    "ssl.keystore.key": keyText(keystore)?.replaceAll("\n", " "),
    "ssl.key.password": keystore?.key_password ?? keystore?.password,
  };
  return properties.replace(/^([\w.]+)(=.*)\*{8}/gm, (_, key, start) => key + start + secrets[key]);
}

describe("Against two real brokers,", () => {
  let cluster, stores, sidecar, watcher;
  share(async () => {
    cluster = await startCluster();
    stores = await makeStores(cluster);
    const home = { HOME: stores.folder, USERPROFILE: stores.folder };
    sidecar = await startSidecar({ ...home, SIGNALBOX_CHANNEL: "preview" });
    watcher = await startSidecar({ SIGNALBOX_CHECK_SECONDS: "0.2" });
    await cluster.administer("create", "orders 1,2 1,2 2,1", "lonely 2");
    await sidecar.add({ id: "open", ...at(cluster.first.open) });
  });
  afterEach(() => {
    for (const { transcript, output } of [sidecar, watcher]) {
      assert.doesNotMatch(transcript.splice(0) + output.stderr, /MARKER|Warning/);
    }
  });

  const at = (bootstrap_servers, credentials) => ({
    kafka_cluster: { bootstrap_servers, credentials, ssl: false },
  });
  const check = async (spec) => (await sidecar.tryOut(spec)).kafka_cluster;
  const partitionsOf = async (topic) =>
    (await sidecar.resource("open", `${rest}/topics/${topic}/partitions`)).body.data.map((one) => [
      one.leader_id,
      one.replica_ids,
      one.in_sync_replica_ids.sort(),
    ]);

  /** Java reads the copied properties, and so does the import. All three must agree. */
  async function compare(kafka_cluster, cause, javaCause, javaTuning = "") {
    const { id } = await sidecar.add({ kafka_cluster });
    const copied = toPropertiesFile(await sidecar.get(`/connections/${id}/client-config`));
    await sidecar.ok("DELETE", `/connections/${id}`);
    const properties = fillIn(copied, kafka_cluster);
    const limitMs = javaCause?.source.includes(JAVA_TIMEOUT.source) ? 2000 : undefined;
    const verdict = await cluster.java(javaTuning + properties, ["describe"], limitMs);
    assert.match(verdict, javaCause ?? new RegExp(`^ok ${CLUSTER_ID}`));

    const status = await check({ kafka_cluster });
    if (cause) assert.match(status.errors?.sign_in.message ?? "", cause);
    else assert.deepEqual(status, connected);
    for (let again = 0; cause && again < 4; again++) {
      assert.deepEqual(await check({ kafka_cluster }), { ...status, state: "FAILED" });
    }

    const { spec } = await sidecar.ok("POST", "/connections/import", { properties });
    assert.deepEqual(await sidecar.reaches(spec.id, "kafka_cluster", status.state), status);
    await sidecar.ok("DELETE", `/connections/${spec.id}`);
  }

  for (const [name, make, cause, ...forJava] of configurations(() => ({ cluster, stores }))) {
    it(`${name} ${cause ? "fails, with its cause," : "connects,"} as in Java`, async () =>
      compare(await make(), cause, ...forJava));
  }

  it("40 checks of 40 pass while one advertised broker cannot be reached", async () => {
    for (let round = 0; round < 20; round++) {
      for (const { half } of [cluster.first, cluster.second]) {
        assert.deepEqual(await check(at(half)), connected);
      }
    }
  });

  it("a wrong advertised address is named", async () => {
    const { message } = (await check(at(cluster.first.lost))).errors.sign_in;
    for (const { closed } of [cluster.first, cluster.second]) assert.ok(message.includes(closed));
  });

  it("a wrong password is sent once, however many bootstrap addresses answer", async () => {
    const relays = await Promise.all([1, 2, 3].map(() => relayTo(cluster.first.sasl)));
    const servers = relays.map(({ address }) => address).join();
    assert.equal((await check(at(servers, plain("MARKER-wrong")))).state, "FAILED");
    await becomes(() => relays.map(({ sockets }) => sockets.size), [0, 0, 0]);
    assert.equal(relays.filter(({ crossed }) => crossed.sent.includes("MARKER-wrong")).length, 1);
  });

  it("a CA in the preferences is trusted for Kafka too", async () => {
    const { ok, tryOut } = await startSidecar();
    await ok("PUT", "/preferences", { spec: { tls_pem_paths: [cluster.issuing.path] } });
    const status = await tryOut({ kafka_cluster: { bootstrap_servers: cluster.first.tls } });
    assert.deepEqual(status.kafka_cluster, connected);
  });

  it("a name that ends in a dot connects over TLS", async () => {
    const { tryOut } = await startSidecar(
      {},
      [],
      ["--require", resolveHiddenHost(), sidecarScript],
    );
    const bootstrap_servers = cluster.first.tls.replace("127.0.0.1", `${hostOf(1)}.`);
    const ssl = { truststore: { path: cluster.root.path } };
    const status = await tryOut({ kafka_cluster: { bootstrap_servers, ssl } });
    assert.deepEqual(status.kafka_cluster, connected);
  });

  it("the broker is told the client id with its suffix", async () => {
    const { address, crossed } = await relayTo(cluster.first.open);
    const kafka_cluster = { ...at(address).kafka_cluster, client_id_suffix: ",zone=a" };
    assert.deepEqual(await check({ kafka_cluster }), connected);
    assert.ok(crossed.sent.includes("signalbox,zone=a"));
  });

  it("GraphQL gives a direct and a local connection the broker's own id", async () => {
    const local_config = { "bootstrap-servers": cluster.second.open };
    await sidecar.add({ id: "local", type: "LOCAL", local_config });
    for (const id of ["open", "local"]) await sidecar.reaches(id, "kafka_cluster", "SUCCESS");
    const fields = "{ kafkaCluster { id bootstrapServers } }";
    const query = `{ directConnectionById(id: "open") ${fields} localConnections ${fields} }`;
    const found = ({ open }) => ({ kafkaCluster: { id: CLUSTER_ID, bootstrapServers: open } });
    assert.deepEqual((await sidecar.graphql(query)).data, {
      directConnectionById: found(cluster.first),
      localConnections: [found(cluster.second)],
    });
  });

  it("the REST routes describe the cluster and its topics, and create none", async () => {
    const read = async (path) => (await sidecar.resource("open", rest + path)).body;
    assert.match((await read("")).controller.related, /\/brokers\/[12]$/);
    const { partitions_count, replication_factor } = await read("/topics/orders");
    assert.deepEqual([partitions_count, replication_factor], [3, 2]);
    await becomes(
      () => partitionsOf("orders"),
      [
        [1, [1, 2], [1, 2]],
        [1, [1, 2], [1, 2]],
        [2, [2, 1], [1, 2]],
      ],
    );
    for (const path of ["/topics/absent", "/topics/not%20valid/partitions", "x/topics"]) {
      assert.equal((await read(path)).code, "resource_missing");
    }
    assert.ok((await read("/topics/orders")).authorized_operations.includes("READ"));
    const names = (await read("/topics")).data.map(({ topic_name }) => topic_name);
    assert.deepEqual(names, ["lonely", "orders"]);
  });

  it("a SCRAM credential outlasts a rename, and is EXPIRED once it is revoked", async () => {
    await watcher.add({ id: "leaver", ...at(cluster.first.sasl, scram(512, PASSWORD, "leaver")) });
    await watcher.ok("PATCH", "/connections/leaver", { name: "Renamed" });
    await watcher.reaches("leaver", "kafka_cluster", "SUCCESS");
    await cluster.administer("revoke", "leaver");
    const { errors } = await watcher.reaches("leaver", "kafka_cluster", "EXPIRED");
    assert.equal(errors.auth_status_check.is_transient, false);
  });

  it("a stopped broker fails only who knows no other, and its leaderless partition is listed", async () => {
    const { first, second } = cluster;
    await watcher.add({ id: "steady", ...at(second.sasl, plain()) });
    await watcher.reaches("steady", "kafka_cluster", "SUCCESS");
    await second.stop();
    const { errors } = await watcher.reaches("steady", "kafka_cluster", "FAILED");
    assert.equal(errors.auth_status_check.is_transient, true);
    await becomes(() => partitionsOf("lonely").then(([[leader]]) => leader), undefined);
    await compare(at(`${second.open},${first.open}`).kafka_cluster);
    await compare(at(second.open).kafka_cluster, /Connection refused/, JAVA_TIMEOUT);
    assert.deepEqual((await sidecar.get("/connections/open/topics")).data, [
      { name: "lonely", partitions_count: 1 },
      { name: "orders", partitions_count: 3 },
    ]);

    second.start();
    assert.deepEqual(
      await watcher.reaches("steady", "kafka_cluster", "SUCCESS", 180_000),
      connected,
    );
    await watcher.ok("DELETE", "/connections/steady");
  });

  it("the workbench connects with SCRAM, and opens a topic to its partitions", async () => {
    const { window } = await openWindow({
      settings: { "signalbox.features": { topicBrowser: true } },
    });
    await window.show("Connections");
    await window.press("Add Connection");
    for (const [question, answer] of Object.entries({
      "What do you want to connect to": "Direct",
      "A name": "Real",
      "bootstrap servers": cluster.first.sasl,
      encryption: "No TLS",
      credentials: "SCRAM",
      "Hash algorithm": "SCRAM-SHA-256",
      Username: "app",
      Password: PASSWORD,
      "Schema Registry URL": "",
    })) {
      await window.answer(question, answer);
    }
    await window.hasRow("Connections", new RegExp(`Kafka \\| connected · ${CLUSTER_ID}`));
    await window.expand("Connections", "Kafka");
    await window.hasRow("Connections", /orders \| 3 partitions/);
    await window.expand("Connections", "orders");
    await window.hasRow("Connections", /Partition 0 \| leader 1 · in sync 1/);
  });

  it("10,000 topics are listed, and cost a check not one byte more", async function () {
    this.timeout(10 * 60_000);
    async function bytesOfCheck() {
      const { address, crossed } = await relayTo(cluster.first.open);
      assert.deepEqual(await check(at(address)), connected);
      return crossed.received.length;
    }
    // So that the list of brokers cannot change meanwhile.
    await cluster.second.stop();
    await cluster.hasBrokers(1);
    const before = await bytesOfCheck();
    for (let batch = 0; batch < 5; batch++) {
      const topics = Array.from({ length: 2000 }, (_, n) => `bulk-${batch}-${n} 1`);
      await cluster.administer("create", ...topics);
    }
    const listed = async () => (await sidecar.get("/connections/open/topics")).data.length;
    await becomes(listed, 10_002, 8 * 60_000);
    assert.equal(await bytesOfCheck(), before);
  });
});
