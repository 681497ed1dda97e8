import assert from "node:assert/strict";
import { share } from "../support/cleanup";
import { openWindow } from "../support/editor";
import { startSidecar } from "../support/sidecar";
import { issuer, jwt } from "../support/stand-ins";
import { becomes, eventually } from "../support/wait";
import { CLUSTER_ID, PASSWORD, startBroker } from "./broker";

const connected = { state: "SUCCESS", cluster_id: CLUSTER_ID };
const plain = (password = PASSWORD) => ({ username: "app", password });
const scram = (bits, scram_password = PASSWORD, scram_username = "app") => ({
  hash_algorithm: `SCRAM_SHA_${bits}`,
  scram_username,
  scram_password,
});

async function oauth(secondsLeft) {
  const now = Math.floor(Date.now() / 1000);
  const { url } = await issuer(PASSWORD, () =>
    jwt({ sub: "app", iat: now - 7200, exp: now + secondsLeft }),
  );
  return {
    tokens_url: url,
    client_id: "app",
    client_secret: PASSWORD,
    ccloud_logical_cluster_id: "lkc-1",
  };
}

describe("Against a real Kafka,", () => {
  let broker, sidecar;
  share(async () => {
    broker = await startBroker();
    sidecar = await startSidecar({ SIGNALBOX_CHECK_SECONDS: "0.2", SIGNALBOX_CHANNEL: "preview" });
  });
  afterEach(() => assert.doesNotMatch(sidecar.transcript + sidecar.output.stderr, /MARKER/));

  const on = (listener, credentials, ssl = false) => ({
    kafka_cluster: { bootstrap_servers: broker.address[listener], credentials, ssl },
  });
  const pasted = (bootstrap_servers) => ({ kafka_cluster: { bootstrap_servers } });
  const trusting = (more) => ({ truststore: { path: broker.ca.path }, ...more });

  for (const [name, specOf] of Object.entries({
    plaintext: () => on("open"),
    "a LOCAL connection": () => ({
      type: "LOCAL",
      local_config: { "bootstrap-servers": broker.address.open },
    }),
    "a pasted list whose first address is no good": () =>
      pasted(` PLAINTEXT://${broker.address.tls} , PLAINTEXT://${broker.address.open}, `),
    "IPv6 in brackets": () =>
      pasted(`PLAINTEXT://${broker.address.open.replace("127.0.0.1", "[::ffff:127.0.0.1]")}`),
    "SASL PLAIN": () => on("sasl", plain()),
    "an API key over TLS": () => on("both", { api_key: "app", api_secret: PASSWORD }, trusting()),
    "SCRAM-SHA-256": () => on("sasl", scram(256)),
    "SCRAM-SHA-512": () => on("sasl", scram(512)),
    OAUTHBEARER: async () => on("sasl", await oauth(3600)),
    "TLS with a private CA": () => on("tls", undefined, trusting()),
    "mutual TLS with PEM": () =>
      on(
        "mutual",
        undefined,
        trusting({
          keystore: { path: broker.ca.issue().pemFile(PASSWORD), key_password: PASSWORD },
        }),
      ),
    "mutual TLS with PKCS12": () =>
      on(
        "mutual",
        undefined,
        trusting({
          keystore: { path: broker.ca.issue().pkcs12File(PASSWORD), password: PASSWORD },
        }),
      ),
  })) {
    it(`${name} is SUCCESS, with the cluster's id`, async () => {
      assert.deepEqual((await sidecar.tryOut(await specOf())).kafka_cluster, connected);
    });
  }

  for (const [name, cause, specOf] of [
    ["a wrong password", /wrong user name or password/, () => on("sasl", plain("MARKER-wrong"))],
    [
      "a wrong SCRAM password",
      /wrong user name or password/,
      () => on("sasl", scram(256, "MARKER-wrong")),
    ],
    [
      "an expired OAuth token",
      /OAuth token was refused/,
      async () => on("sasl", await oauth(-3600)),
    ],
    [
      "a mechanism that is not offered",
      /does not accept this kind of credentials/,
      () => on("both", scram(256), trusting()),
    ],
    ["no credentials", /may need credentials/, () => on("sasl")],
    ["needless credentials", /takes no credentials/, () => on("open", plain())],
    ["TLS to a plaintext port", /Is this a plaintext port/, () => pasted(broker.address.open)],
    ["plaintext to a TLS port", /expects TLS/, () => on("tls")],
    ["an unknown CA", /not from a trusted CA/, () => on("tls", undefined, true)],
    [
      "no client certificate",
      /wants a client certificate/,
      () => on("mutual", undefined, trusting()),
    ],
  ]) {
    it(`${name} is FAILED, and says so in the same words each time`, async () => {
      const spec = await specOf();
      const statuses = [];
      for (let again = 0; again < 5; again++)
        statuses.push((await sidecar.tryOut(spec)).kafka_cluster);
      assert.match(statuses[0].errors?.sign_in.message ?? "", cause);
      for (const status of statuses) assert.deepEqual(status, { ...statuses[0], state: "FAILED" });
    });
  }

  it("a SCRAM credential outlasts a rename, and is EXPIRED once it is revoked", async () => {
    await sidecar.add({ id: "leaver", ...on("sasl", scram(512, PASSWORD, "leaver")) });
    await sidecar.ok("PATCH", "/connections/leaver", { name: "Renamed" });
    await sidecar.reaches("leaver", "kafka_cluster", "SUCCESS");
    await broker.revoke("leaver");
    const { errors } = await sidecar.reaches("leaver", "kafka_cluster", "EXPIRED");
    assert.equal(errors.auth_status_check.is_transient, false);
  });

  it("stopping the broker gives FAILED and starting it gives SUCCESS, with no user action", async () => {
    await sidecar.add({ id: "steady", ...on("sasl", plain()) });
    await sidecar.reaches("steady", "kafka_cluster", "SUCCESS");
    await broker.stop();
    const { errors } = await sidecar.reaches("steady", "kafka_cluster", "FAILED");
    assert.equal(errors.auth_status_check.is_transient, true);
    await broker.start();
    assert.deepEqual(await sidecar.reaches("steady", "kafka_cluster", "SUCCESS"), connected);
    await sidecar.ok("DELETE", "/connections/steady");
  });

  it("the workbench connects with SCRAM, and lists topics with their partition counts", async () => {
    await broker.withAdmin((admin) =>
      admin.createTopics({
        waitForLeaders: false,
        topics: [{ topic: "orders", numPartitions: 6 }],
      }),
    );
    const { window } = await openWindow({
      settings: { "signalbox.features": { topicBrowser: true } },
    });
    await window.show("Connections");
    await window.press("Add Connection");
    for (const [question, answer] of Object.entries({
      "What do you want to connect to": "Direct",
      "A name": "Real",
      "bootstrap servers": broker.address.sasl,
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
    await window.hasRow("Connections", /orders \| 6 partitions/);
  });

  it("10,000 topics are listed", async function () {
    this.timeout(10 * 60_000);
    await sidecar.add({ id: "large", ...on("open") });
    for (let batch = 0; batch < 5; batch++) {
      const topics = Array.from({ length: 2000 }, (_, n) => ({ topic: `bulk-${batch}-${n}` }));
      // The broker is slow to answer while it makes the folders of the batch before.
      const create = (admin) =>
        admin.createTopics({ waitForLeaders: false, timeout: 30_000, topics });
      await eventually(() => broker.withAdmin(create), 4 * 60_000);
    }
    const listed = async () =>
      (await sidecar.get("/connections/large/topics")).data.filter(({ name }) =>
        name.startsWith("bulk-"),
      );
    await becomes(async () => (await listed()).length, 10_000, 8 * 60_000);
    await becomes(async () => (await sidecar.tryOut(on("open"))).kafka_cluster, connected, 120_000);
  });
});
