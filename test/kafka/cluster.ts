import assert from "node:assert/strict";
import { generateKeyPairSync, sign } from "node:crypto";
import { writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { run, startTree } from "../../src/cli/demo/processes";
import { certificateAuthority } from "../support/certificates";
import { defer, scratchFolder } from "../support/cleanup";
import { reservePort } from "../support/ports";
import { becomes } from "../support/wait";
import { javaArguments, startJavaClient } from "./java-client";
import { kafkaClasspath } from "./maven";

export const CLUSTER_ID = "c2lnbmFsYm94LXRlc3RzIQ";
export const PASSWORD = "MARKER-secret";
export const BRACED_PASSWORD = "MARKER${b}c";

/** Each broker's host name, which only its clients' stand-in resolvers know. */
export const hostOf = (id) => `broker-${id}.signalbox.invalid`;

/**
 * The listeners. On `half`, the second broker advertises an address that is closed. On `lost`, both
 * do. On `astray`, both advertise their `sasl` listener. `optional` asks for a client
 * certificate, and goes on without one. `kerberos` is open only where there is a KDC.
 */
const protocols = {
  open: "PLAINTEXT",
  sasl: "SASL_PLAINTEXT",
  tls: "SSL",
  mutual: "SSL",
  optional: "SSL",
  both: "SASL_SSL",
  kerberos: "SASL_PLAINTEXT",
  astray: "PLAINTEXT",
  half: "PLAINTEXT",
  lost: "PLAINTEXT",
  controller: "PLAINTEXT",
};

function settingsOf(id, nodes, { keystore, truststore, keys, data, service }) {
  const address = nodes[id - 1];
  const isOpen = { controller: id === 1, kerberos: service !== undefined };
  const names = Object.keys(protocols).filter((name) => isOpen[name] ?? true);
  const listeners = (at) => names.map((name) => `${name.toUpperCase()}://${at[name]}`);
  const module = (name, options = "") =>
    `org.apache.kafka.common.security.${name} required ${options};`;
  const logins = {
    plain: module(
      "plain.PlainLoginModule",
      `user_app="${PASSWORD}" user_brace="${BRACED_PASSWORD}"`,
    ),
    "scram-sha-256": module("scram.ScramLoginModule"),
    "scram-sha-512": module("scram.ScramLoginModule"),
    oauthbearer: module("oauthbearer.OAuthBearerLoginModule"),
  };
  const offer = (listener, mechanisms) => ({
    [`listener.name.${listener}.sasl.enabled.mechanisms`]: mechanisms.join().toUpperCase(),
    ...Object.fromEntries(
      mechanisms.map((one) => [`listener.name.${listener}.${one}.sasl.jaas.config`, logins[one]]),
    ),
  });
  return {
    "process.roles": id === 1 ? "broker,controller" : "broker",
    "node.id": id,
    "controller.quorum.voters": `1@${nodes[0].controller}`,
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "OPEN",
    listeners: listeners(address),
    "advertised.listeners": listeners({
      ...address,
      kerberos: byName(id, address.kerberos),
      astray: address.sasl,
      lost: address.closed,
      half: id === 1 ? address.half : address.alsoClosed,
    }),
    "listener.security.protocol.map": Object.entries(protocols).map(
      ([name, protocol]) => `${name.toUpperCase()}:${protocol}`,
    ),
    "log.dirs": data,
    "log.index.size.max.bytes": 4096,
    "num.network.threads": 1,
    "broker.session.timeout.ms": 6000,
    "broker.heartbeat.interval.ms": 500,
    "ssl.keystore.type": "PEM",
    "ssl.keystore.location": keystore,
    "ssl.truststore.type": "PEM",
    "ssl.truststore.location": truststore,
    "listener.name.mutual.ssl.client.auth": "required",
    "listener.name.optional.ssl.client.auth": "requested",
    ...(service && kerberosSettings(service)),
    ...offer("sasl", Object.keys(logins)),
    ...offer("both", ["plain", "scram-sha-512"]),
    "sasl.oauthbearer.jwks.endpoint.url": keys,
    "sasl.oauthbearer.jwt.validator.class":
      "org.apache.kafka.common.security.oauthbearer.BrokerJwtValidator",
    "sasl.oauthbearer.expected.audience": "kafka",
    "listener.name.sasl.oauthbearer.sasl.server.callback.handler.class":
      "org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallbackHandler",
  };
}

const byName = (id, address) => address.replace("127.0.0.1", hostOf(id));

function kerberosSettings({ principal, keytab }) {
  const options = `useKeyTab=true storeKey=true isInitiator=false keyTab="${keytab}" principal="${principal}"`;
  return {
    "sasl.kerberos.service.name": "kafka",
    "listener.name.kerberos.sasl.enabled.mechanisms": "GSSAPI",
    "listener.name.kerberos.gssapi.sasl.jaas.config": `com.sun.security.auth.module.Krb5LoginModule required ${options};`,
  };
}

/** Java's options to find the KDC, and the brokers by their names. */
function javaNetworkOptions(folder, kdc) {
  const hosts = join(folder, "hosts");
  writeFileSync(
    hosts,
    `127.0.0.1 localhost ${hostname()}\n127.0.0.1 ${hostOf(1)}\n127.0.0.1 ${hostOf(2)}\n`,
  );
  return [`-Djdk.net.hosts.file=${hosts}`, `-Djava.security.krb5.conf=${kdc.configFile}`];
}

async function addressesOfNode() {
  const addresses = {};
  for (const name of [...Object.keys(protocols), "closed", "alsoClosed"]) {
    addresses[name] = `127.0.0.1:${await reservePort()}`;
  }
  return addresses;
}

function tokenSigner(folder) {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const [header, file] = [{ alg: "RS256", kid: "only" }, join(folder, "keys.json")];
  writeFileSync(
    file,
    JSON.stringify({ keys: [{ ...publicKey.export({ format: "jwk" }), ...header }] }),
  );
  const part = (json) => Buffer.from(JSON.stringify(json)).toString("base64url");
  function token(audience = "kafka") {
    const iat = Math.floor(Date.now() / 1000);
    const signed = `${part(header)}.${part({ sub: "app", aud: audience, iat, exp: iat + 3600 })}`;
    return `${signed}.${sign("sha256", Buffer.from(signed), privateKey).toString("base64url")}`;
  }
  return { keys: pathToFileURL(file).href, token };
}

/**
 * Two brokers of Apache Kafka on loopback, with a listener for each way in. `first` and `second` have
 * their addresses. Their one certificate is from `issuing`, which is under `root`.
 * @param settings of both brokers, over the usual ones
 * @param kdc gives each broker a service principal, for a GSSAPI listener
 */
export async function startCluster({ settings = {}, kdc = undefined } = {}) {
  const classpath = await kafkaClasspath();
  const folder = scratchFolder();
  const root = certificateAuthority();
  const issuing = certificateAuthority(root);
  const server = issuing.issue(["127.0.0.1", hostOf(1)]);
  const services = [];
  for (const id of [1, 2]) services.push(await kdc?.addPrincipal(`kafka/${hostOf(id)}`));
  const nodes = [await addressesOfNode(), await addressesOfNode()];
  const { keys, token } = tokenSigner(folder);
  const network = kdc ? javaNetworkOptions(folder, kdc) : [];
  const java = startJavaClient(classpath, network);
  const users = [
    ["256", "app"],
    ["512", "app"],
    ["512", "leaver"],
  ].flatMap(([bits, name]) => [
    "--add-scram",
    `SCRAM-SHA-${bits}=[name=${name},password=${PASSWORD}]`,
  ]);

  async function broker(id) {
    const config = join(folder, `${id}.properties`);
    const files = {
      keystore: server.pemFile(),
      truststore: root.path,
      data: join(folder, `${id}`),
      keys,
      service: services[id - 1],
    };
    const lines = Object.entries({ ...settingsOf(id, nodes, files), ...settings }).map(
      ([key, value]) => `${key}=${String(value).replaceAll("\\", "/")}\n`,
    );
    writeFileSync(config, lines.join(""));
    const format = ["kafka.tools.StorageTool", "format", "-t", CLUSTER_ID, "-c", config, ...users];
    await run("java", javaArguments(classpath, ...format));
    const allowed = `-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=${keys}`;
    let process;
    const start = () => {
      process = startTree(
        "java",
        javaArguments(classpath, allowed, ...network, "kafka.Kafka", config),
      );
    };
    defer(() => process.stop());
    start();
    const addresses = { ...nodes[id - 1], kerberos: byName(id, nodes[id - 1].kerberos) };
    return { ...addresses, start, stop: () => process.stop(), output: () => process.output() };
  }
  const [first, second] = await Promise.all([broker(1), broker(2)]);

  const ask = (through, words, limitMs) =>
    java(`bootstrap.servers=${through.open}`, words, limitMs);
  const hasBrokers = (count, through = first) =>
    becomes(() => ask(through, ["describe"], 5000), `ok ${CLUSTER_ID} ${count}`, 180_000).catch(
      (cause) => Promise.reject(new Error(`${first.output()}\n${second.output()}`, { cause })),
    );
  const administer = async (...words) => assert.equal(await ask(first, words, 240_000), "ok ");
  for (const through of [first, second]) await hasBrokers(2, through);
  return { first, second, root, issuing, server, token, java, hasBrokers, administer };
}
