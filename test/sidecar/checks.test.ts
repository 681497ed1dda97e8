import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import net from "node:net";
import { join } from "node:path";
import { certificateAuthority } from "../support/certificates";
import { root, scratchFolder, share } from "../support/cleanup";
import { closedPort, httpServer, listen, reply, silentServer } from "../support/servers";
import { startSidecar } from "../support/sidecar";
import { basic, issuer, jsonApi, registry, restProxy } from "../support/stand-ins";
import { becomes, grows } from "../support/wait";

const often = { SIGNALBOX_CHECK_SECONDS: "0.02" };
const causeIn = ({ errors }) => Object.values(errors ?? {})[0];

describe("Checking connections", () => {
  it("does not let a hanging broker delay a read, the registry, or another connection", async () => {
    const [{ add, reaches, status }, broker, { url: uri }] = [
      await startSidecar(),
      await silentServer(),
      await registry(),
    ];
    await add({
      id: "slow",
      kafka_cluster: { bootstrap_servers: broker.address },
      schema_registry: { uri },
    });
    await add({ id: "other", schema_registry: { uri } });
    await becomes(() => broker.sockets.size, 1);
    for (const id of ["slow", "other"]) await reaches(id, "schema_registry", "SUCCESS");
    assert.equal((await status("slow")).kafka_cluster.state, "ATTEMPTING");
    assert.match(causeIn(await reaches("slow", "kafka_cluster", "FAILED")).message, /Timed out/);
    await becomes(() => broker.sockets.size, 0);
  });

  it("lets an edit win over the slow check before it", async () => {
    const [{ add, ok, reaches, status }, slow, good] = [
      await startSidecar(),
      await registry(),
      await registry(),
    ];
    const held = new Promise((resolve) => (slow.answer = (_, response) => resolve(response)));
    await add({ id: "c", schema_registry: { uri: slow.url } });
    const response = await held;
    await ok("PATCH", "/connections/c", { schema_registry: { uri: good.url } });
    await reaches("c", "schema_registry", "SUCCESS");
    reply(response, 500, {});
    await becomes(() => slow.sockets.size, 0);
    assert.deepEqual((await status("c")).schema_registry, { state: "SUCCESS" });
  });

  it("follows an outage by itself, with one event for each change", async () => {
    const [{ add, reaches, events }, server] = [await startSidecar(often), await registry()];
    await add({ id: "c", schema_registry: { uri: server.url } });
    await reaches("c", "schema_registry", "SUCCESS");
    const [received, healthy] = [await events(), server.answer];
    const states = () =>
      received.slice(2).map(({ body }) => body.data[0].status.schema_registry.state);
    server.answer = (_, response) => reply(response, 503, {});
    await grows(() => server.requests.length, 10);
    server.answer = healthy;
    await grows(() => server.requests.length, 10);
    await becomes(states, ["SUCCESS", "FAILED", "SUCCESS"]);
  });

  it("leaves refused credentials alone until it is asked to check", async () => {
    const [{ add, reaches, ok, call }, server, clock] = [
      await startSidecar(often),
      await registry(),
      await registry(),
    ];
    server.authorization = basic("app", "right");
    await add({
      id: "c",
      schema_registry: { uri: server.url, credentials: { username: "app", password: "wrong" } },
    });
    await add({ schema_registry: { uri: clock.url } });
    const { errors } = await reaches("c", "schema_registry", "FAILED");
    assert.deepEqual(errors, {
      sign_in: { message: "The credentials were refused (HTTP 401).", is_transient: false },
    });
    await grows(() => clock.requests.length, 10);
    await ok("PUT", "/features/overrides", { user: { subjectBrowser: true } });
    assert.equal((await call("GET", "/connections/c/subjects")).status, 502);
    assert.equal(server.requests.length, 1);
    server.authorization = basic("app", "wrong");
    assert.equal(
      (await ok("POST", "/connections/c/check")).status.schema_registry.state,
      "SUCCESS",
    );
  });

  it("keeps an OAuth token while it lasts, and expires when the issuer refuses the client", async () => {
    const [{ add, reaches }, server, login] = [
      await startSidecar(often),
      await registry(),
      await issuer("s"),
    ];
    server.authorization = "Bearer a-token";
    const credentials = {
      tokens_url: login.url,
      client_id: "app",
      client_secret: "s",
      scope: "read",
      ccloud_identity_pool_id: "pool-1",
    };
    await add({ id: "c", schema_registry: { uri: server.url, credentials } });
    await grows(() => server.requests.length, 5);
    assert.deepEqual(
      login.requests.map(({ body }) => body),
      ["grant_type=client_credentials&scope=read"],
    );
    assert.equal(server.requests[0].headers["confluent-identity-pool-id"], "pool-1");
    login.secret = server.authorization = "changed";
    assert.match(
      (await reaches("c", "schema_registry", "EXPIRED")).errors.token_refresh.message,
      /token endpoint/,
    );
  });

  it("loads the Kafka client only for a Kafka check", async () => {
    const copy = scratchFolder();
    cpSync(join(root, "dist"), copy, { recursive: true });
    rmSync(join(copy, "lazy", "kafkajs.js"));
    const { tryOut } = await startSidecar({}, [], [join(copy, "sidecar.js")]);
    const status = await tryOut({
      kafka_cluster: { bootstrap_servers: (await closedPort()).address },
      schema_registry: { uri: (await registry()).url },
    });
    assert.equal(status.schema_registry.state, "SUCCESS");
    assert.match(causeIn(status.kafka_cluster).message, /MODULE_NOT_FOUND/);
  });
});

describe("A check's outcome", () => {
  let sidecar, ca;
  share(async () => ([sidecar, ca] = [await startSidecar(), certificateAuthority()]));

  const ssl = (more) => ({ truststore: { path: ca.path }, ...more });
  const at = async (server, more) => ({ schema_registry: { uri: (await server).url, ...more } });
  const broker = async (server, more) => ({
    kafka_cluster: { bootstrap_servers: (await server).address, ssl: false, ...more },
  });
  const mutual = () => registry([], { ...ca.issue(), ca: ca.cert, requestCert: true });
  const page = () => httpServer((_, response) => response.end("<html>"));

  for (const [name, specOf] of Object.entries({
    "a registry under a path, with a trailing slash": async () => ({
      schema_registry: { uri: `${(await jsonApi({ "/sr/schemas/types": [] })).url}/sr/` },
    }),
    "a registry that has only /subjects": () => at(jsonApi({ "/subjects": [] })),
    "a private CA": () => at(registry([], ca.issue()), { ssl: ssl() }),
    "another host's certificate, if that is allowed": () =>
      at(registry([], ca.issue(["other"])), { ssl: ssl({ verify_hostname: false }) }),
    "mutual TLS with an encrypted PEM key": () =>
      at(mutual(), {
        ssl: ssl({ keystore: { path: ca.issue().pemFile("k"), key_password: "k" } }),
      }),
    "mutual TLS with PKCS12": () =>
      at(mutual(), { ssl: ssl({ keystore: { path: ca.issue().pkcs12File("k"), password: "k" } }) }),
    "Confluent Local's REST proxy, when Kafka is down": async () => ({
      type: "LOCAL",
      local_config: {
        "bootstrap-servers": (await closedPort()).address,
        "kafka-rest-uri": (await restProxy()).url,
      },
    }),
  })) {
    it(`is SUCCESS for ${name}`, async () => {
      const [{ state, errors }] = Object.values(await sidecar.tryOut(await specOf()));
      assert.deepEqual([state, errors], ["SUCCESS", undefined]);
    });
  }

  for (const [cause, transient, specOf] of [
    [/Connection refused/, true, () => at(closedPort())],
    [/127\.0\.0\.1:\d+: Connection refused/, true, () => broker(closedPort())],
    [/HTTP 429/, true, () => at(httpServer((_, response) => reply(response, 429, {})))],
    [/not that of a Schema Registry/, false, () => at(page())],
    [/not a Kafka broker/, false, () => broker(page())],
    ...["fffd18fffd20", "00000000", "000000040000000000000000040100000000"].map((hex) => [
      /This is not a Kafka broker/,
      false,
      () => broker(listen(net.createServer((socket) => socket.resume().write(hex, "hex")))),
    ]),
    [/plaintext port/, false, () => broker(page(), { ssl: undefined })],
    [
      /Is this a plaintext port/,
      false,
      async () => ({ schema_registry: { uri: `https://${(await page()).address}` } }),
    ],
    [/not from a trusted CA/, false, () => at(registry([], ca.issue()))],
    [/for another host name/, false, () => at(registry([], ca.issue(["other"])), { ssl: ssl() })],
    [/out of date/, false, () => at(registry([], ca.issue(undefined, -1)), { ssl: ssl() })],
    [/wants a client certificate/, false, () => at(mutual(), { ssl: ssl() })],
    [
      /trust store .* does not exist/,
      false,
      () => at(mutual(), { ssl: { truststore: { path: `${ca.path}.gone` } } }),
    ],
    [
      /key store cannot be opened/,
      false,
      () =>
        at(mutual(), {
          ssl: ssl({ keystore: { path: ca.issue().pkcs12File("k"), password: "x" } }),
        }),
    ],
    [
      /another server, which is not sent the credentials/,
      false,
      async () => {
        const location = (await registry()).url;
        const server = httpServer((_, response) => response.writeHead(302, { location }).end());
        return at(server, { credentials: { username: "u", password: "p" } });
      },
    ],
  ]) {
    it(`is FAILED with ${cause}`, async () => {
      const [part] = Object.values(await sidecar.tryOut(await specOf()));
      assert.match(causeIn(part).message, cause);
      assert.deepEqual([part.state, causeIn(part).is_transient], ["FAILED", transient]);
    });
  }
});
