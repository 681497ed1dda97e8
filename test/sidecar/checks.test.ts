import assert from "node:assert/strict";
import { cpSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { copyOfBuild } from "../support/builds";
import { certificateAuthority } from "../support/certificates";
import { reply, silentServer } from "../support/servers";
import { causeIn, startSidecar } from "../support/sidecar";
import { basic, issuer, registry } from "../support/stand-ins";
import { becomes, grows } from "../support/wait";

const often = { SIGNALBOX_CHECK_SECONDS: "0.02" };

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

  it("loads the store readers and GraphQL only when they are used", async () => {
    const build = copyOfBuild();
    const ca = certificateAuthority();
    const lazy = readdirSync(join(build.folder, "lazy")).map((name) =>
      join(build.folder, "lazy", name),
    );
    const heavy = lazy.filter(
      (path) => /sidecar[\w.-]*\.js$/.test(path) && statSync(path).size > 60_000,
    );
    for (const path of heavy) rmSync(path);
    const { tryOut, call } = await startSidecar({}, [], [build.sidecarScript]);
    const { url: uri } = await registry([], ca.issue());
    const stateWith = async (truststore) =>
      (await tryOut({ schema_registry: { uri, ssl: { truststore } } })).schema_registry.state;
    assert.equal(await stateWith({ path: ca.path }), "SUCCESS");
    assert.equal(await stateWith({ path: ca.pkcs12File("k"), password: "k" }), "FAILED");
    assert.equal((await call("POST", "/graphql", { query: "{ __typename }" })).status, 500);
  });

  it("rechecks a part with no credentials as usual after a 403, and never calls it expired", async () => {
    const [{ add, reaches }, server] = [await startSidecar(often), await registry()];
    await add({ id: "c", schema_registry: { uri: server.url } });
    await reaches("c", "schema_registry", "SUCCESS");
    const healthy = server.answer;
    server.answer = (_, response) => reply(response, 403, {});
    const failed = await reaches("c", "schema_registry", "FAILED");
    assert.equal(causeIn(failed).message, "The server wants credentials (HTTP 403).");
    server.answer = healthy;
    await reaches("c", "schema_registry", "SUCCESS");
  });

  it("takes up a renewed client certificate by itself", async () => {
    const [{ add, reaches }, ca] = [await startSidecar(often), certificateAuthority()];
    const server = await registry([], { ...ca.issue(), ca: ca.cert, requestCert: true });
    const path = ca.issue(undefined, -1).pemFile();
    const ssl = { truststore: { path: ca.path }, keystore: { path } };
    await add({ id: "c", schema_registry: { uri: server.url, ssl } });
    await reaches("c", "schema_registry", "FAILED");
    cpSync(ca.issue().pemFile(), path);
    await reaches("c", "schema_registry", "SUCCESS");
  });

  it("trusts the preferences' PEM files, until they are taken away", async () => {
    const [{ tryOut, ok, get, call }, ca] = [await startSidecar(), certificateAuthority()];
    const open = { uri: (await registry([], ca.issue())).url };
    const mutual = {
      uri: (await registry([], { ...ca.issue(), ca: ca.cert, requestCert: true })).url,
      ssl: { keystore: { path: ca.issue().pemFile() } },
    };
    const state = async (schema_registry) =>
      (await tryOut({ schema_registry })).schema_registry.state;
    const states = () => Promise.all([open, mutual].map(state));
    assert.deepEqual(await states(), ["FAILED", "FAILED"]);
    const set = await ok("PUT", "/preferences", { spec: { tls_pem_paths: [ca.path] } });
    assert.deepEqual(set.spec, { tls_pem_paths: [ca.path], trust_all_certificates: false });

    for (const [spec, source, cause] of [
      [{ trust_all_certificates: true }, "spec.trust_all_certificates", /Name the CA/],
      [{ tls_pem_paths: [ca.path, `${ca.path}.gone`] }, "spec.tls_pem_paths.1", /does not exist/],
      [{ tls_pem_paths: [ca.save("hello", "pem")] }, "spec.tls_pem_paths.0", /is not PEM/],
      [{ tls_pem_paths: ca.path }, "spec.tls_pem_paths", /list of paths/],
    ]) {
      const { status, body } = await call("PUT", "/preferences", { spec });
      assert.deepEqual([status, body.errors[0].source], [400, source]);
      assert.match(body.errors[0].detail, cause);
    }
    assert.deepEqual([await get("/preferences"), await states()], [set, ["SUCCESS", "SUCCESS"]]);
    await ok("PUT", "/preferences", { spec: {} });
    assert.deepEqual(await states(), ["FAILED", "FAILED"]);
  });
});
