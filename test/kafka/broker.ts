import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Kafka, logLevel } from "kafkajs";
import { freePort } from "../../src/cli/demo/code-server";
import { run, startTree } from "../../src/cli/demo/processes";
import { certificateAuthority } from "../support/certificates";
import { defer, scratchFolder } from "../support/cleanup";
import { eventually } from "../support/wait";
import { kafkaClasspath } from "./maven";

export const CLUSTER_ID = "c2lnbmFsYm94LXRlc3RzIQ";
export const PASSWORD = "MARKER-secret";

const protocols = {
  open: "PLAINTEXT",
  sasl: "SASL_PLAINTEXT",
  tls: "SSL",
  mutual: "SSL",
  both: "SASL_SSL",
  controller: "PLAINTEXT",
};

function properties(address, ca, data) {
  const list = (names, entry) => names.map(entry).join(",");
  const names = Object.keys(protocols);
  const listeners = list(names, (name) => `${name.toUpperCase()}://${address[name]}`);
  const module = (name, options = "") =>
    `org.apache.kafka.common.security.${name} required ${options};`;
  const plain = module("plain.PlainLoginModule", `user_app="${PASSWORD}"`);
  const settings = {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.quorum.voters": `1@${address.controller}`,
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "OPEN",
    listeners,
    "advertised.listeners": listeners,
    "listener.security.protocol.map": list(
      names,
      (name) => `${name.toUpperCase()}:${protocols[name]}`,
    ),
    "log.dirs": data,
    "log.index.size.max.bytes": 4096,
    "broker.session.timeout.ms": 3000,
    "broker.heartbeat.interval.ms": 500,
    "ssl.keystore.type": "PEM",
    "ssl.keystore.location": ca.issue().pemFile(),
    "ssl.truststore.type": "PEM",
    "ssl.truststore.location": ca.path,
    "listener.name.mutual.ssl.client.auth": "required",
    "sasl.enabled.mechanisms": "PLAIN",
    "listener.name.both.plain.sasl.jaas.config": plain,
    "listener.name.sasl.sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER",
    "listener.name.sasl.plain.sasl.jaas.config": plain,
    "listener.name.sasl.scram-sha-256.sasl.jaas.config": module("scram.ScramLoginModule"),
    "listener.name.sasl.scram-sha-512.sasl.jaas.config": module("scram.ScramLoginModule"),
    "listener.name.sasl.oauthbearer.sasl.jaas.config": module(
      "oauthbearer.OAuthBearerLoginModule",
      'unsecuredLoginStringClaim_sub="broker"',
    ),
  };
  return Object.entries(settings).map(
    ([key, value]) => `${key}=${String(value).replaceAll("\\", "/")}\n`,
  );
}

/** Apache Kafka on loopback, with a listener for each way in. `address` has each one's. */
export async function startBroker() {
  const [classpath, folder, ca] = [await kafkaClasspath(), scratchFolder(), certificateAuthority()];
  const java = (main, ...args) => [
    "-Xmx1g",
    "-XX:TieredStopAtLevel=1",
    "-cp",
    classpath,
    main,
    ...args,
  ];
  const ports = new Set();
  while (ports.size < Object.keys(protocols).length) ports.add(await freePort());
  const address = Object.fromEntries(
    Object.keys(protocols).map((name, at) => [name, `127.0.0.1:${[...ports][at]}`]),
  );

  const config = join(folder, "server.properties");
  writeFileSync(config, properties(address, ca, join(folder, "data")).join(""));
  const users = [
    ["256", "app"],
    ["512", "app"],
    ["512", "leaver"],
  ].flatMap(([bits, name]) => [
    "--add-scram",
    `SCRAM-SHA-${bits}=[name=${name},password=${PASSWORD}]`,
  ]);
  await run(
    "java",
    java("kafka.tools.StorageTool", "format", "-t", CLUSTER_ID, "-c", config, ...users),
  );

  async function withAdmin(task) {
    const admin = new Kafka({
      brokers: [address.open],
      logLevel: logLevel.NOTHING,
      retry: { retries: 0 },
    }).admin();
    return admin
      .connect()
      .then(() => task(admin))
      .finally(() => admin.disconnect());
  }

  let process;
  async function start() {
    process = startTree("java", java("kafka.Kafka", config));
    await eventually(() => withAdmin((admin) => admin.describeCluster()), 90_000).catch((cause) => {
      throw new Error(`The broker did not start.\n${process.output()}`, { cause });
    });
  }
  const stop = () => process.stop();
  defer(stop);
  await start();

  const revoke = (user) =>
    run(
      "java",
      java(
        "kafka.admin.ConfigCommand",
        "--bootstrap-server",
        address.open,
        "--alter",
        "--user",
        user,
        "--delete-config",
        "SCRAM-SHA-512",
      ),
    );
  return { address, ca, start, stop, revoke, withAdmin };
}
