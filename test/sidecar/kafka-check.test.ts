import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { kerberosProblem } from "../../src/sidecar/connections/kerberos/availability";
import { copyOfBuild } from "../support/builds";
import { certificateAuthority } from "../support/certificates";
import { share } from "../support/cleanup";
import { resolveHiddenHost } from "../support/proxy";
import { causeIn, sidecarScript, startSidecar } from "../support/sidecar";
import { STAND_IN_CLUSTER, standInBroker } from "../support/stand-in-broker";
import { registry } from "../support/stand-ins";
import { grows } from "../support/wait";

const SASL_AUTHENTICATION_FAILED = 58;
const connected = { state: "SUCCESS", cluster_id: STAND_IN_CLUSTER };
const login = { username: "app", password: "secret" };

const at = ({ address }, credentials) => ({
  kafka_cluster: { bootstrap_servers: address, credentials, ssl: false },
});

describe("The check of a Kafka cluster", () => {
  let sidecar;
  share(async () => {
    const script = ["--require", resolveHiddenHost(), sidecarScript];
    sidecar = await startSidecar({ SIGNALBOX_CHECK_SECONDS: "0.02" }, [], script);
  });
  const check = async (spec) => (await sidecar.tryOut(spec)).kafka_cluster;

  /** Waits until a healthy connection has been checked ten more times. */
  async function tenPeriods() {
    const clock = await registry();
    await sidecar.add({ schema_registry: { uri: clock.url } });
    await grows(() => clock.requests.length, 10);
  }

  for (const [name, advertised, credentials, cause] of [
    ["is another cluster", { clusterId: "other" }, undefined, /broker of another cluster/],
    ["wants a login", { onLogin: () => 0 }, undefined, /may need credentials/],
    [
      "refuses the login",
      { onLogin: () => SASL_AUTHENTICATION_FAILED },
      login,
      /wants another login/,
    ],
  ]) {
    it(`fails, and names the advertised address, where that ${name}`, async () => {
      const bootstrap = await standInBroker({});
      const other = await standInBroker({});
      bootstrap.advertisedPort = other.port;
      assert.deepEqual(await check(at(bootstrap, credentials)), connected);
      Object.assign(other, advertised);
      const status = await check(at(bootstrap, credentials));
      assert.equal(status.state, "FAILED");
      assert.ok(causeIn(status).message.includes(`(advertised.listeners). ${other.address}: `));
      assert.match(causeIn(status).message, cause);
    });
  }

  it("does not try again at each period where the broker hangs up during the login", async () => {
    const broker = await standInBroker({});
    let logins = 0;
    broker.onLogin = (socket) => {
      logins++;
      socket.destroy();
    };
    await sidecar.add({ id: "hung-up", ...at(broker, login) });
    const status = await sidecar.reaches("hung-up", "kafka_cluster", "FAILED");
    assert.match(causeIn(status).message, /closed the connection during the login/);
    await tenPeriods();
    assert.equal(logins, 1);
  });

  it("recovers by itself where the broker shuts down during the login", async () => {
    const broker = await standInBroker({});
    broker.onLogin = () => void broker.stop();
    await sidecar.add({ id: "restarted", ...at(broker, login) });
    await sidecar.reaches("restarted", "kafka_cluster", "FAILED");
    broker.onLogin = () => 0;
    await broker.start();
    await sidecar.reaches("restarted", "kafka_cluster", "SUCCESS");
  });

  it("leaves the dot that ends a name out of SNI, as does a registry's check", async () => {
    const name = "server.signalbox.invalid";
    const ca = certificateAuthority();
    const named = new Set();
    const SNICallback = (servername, proceed) => {
      named.add(servername);
      proceed();
    };
    const tls = { ...ca.issue([name, "127.0.0.1"]), SNICallback };
    const broker = await standInBroker({}, tls);
    const subjects = await registry([], tls);
    const ssl = { truststore: { path: ca.path } };
    const status = await sidecar.tryOut({
      kafka_cluster: { bootstrap_servers: `${name}.:${broker.port}`, ssl },
      schema_registry: { uri: `https://${name}.:${subjects.port}`, ssl },
    });
    assert.deepEqual(status.kafka_cluster, connected);
    assert.deepEqual(status.schema_registry, { state: "SUCCESS" });
    assert.deepEqual([...named], [name]);
  });
});

describe("A connection with Kerberos", () => {
  const credentials = { principal: "alice@TEST.LOCAL" };

  it("is refused by a build without it, which says how to get one, and serves others", async () => {
    const { call, tryOut } = await startSidecar({}, [], [copyOfBuild().sidecarScript]);
    const broker = await standInBroker({});
    const spec = { name: "Test", type: "DIRECT", ...at(broker, credentials) };
    const properties = `bootstrap.servers=${broker.address}\nsecurity.protocol=SASL_PLAINTEXT\nsasl.mechanism=GSSAPI`;
    for (const { status, body } of [
      await call("POST", "/connections", spec),
      await call("POST", "/connections/import", { properties }),
    ]) {
      assert.equal(status, 400);
      assert.match(body.errors[0].detail, /Kerberos, which this build does not have.*--kerberos/);
    }
    assert.deepEqual((await tryOut(at(broker))).kafka_cluster, connected);
  });

  it("says so where the native part cannot be loaded", async () => {
    const build = copyOfBuild();
    mkdirSync(join(build.folder, "kerberos"));
    const { tryOut } = await startSidecar({}, [], [build.sidecarScript]);
    const status = await tryOut(at(await standInBroker({}), credentials));
    assert.match(causeIn(status.kafka_cluster).message, /Kerberos's native part cannot be loaded/);
  });

  it("cannot have a keytab on Windows", () => {
    const spec = at(
      { address: "b:1" },
      { ...credentials, service_name: "kafka", keytab_path: "k" },
    );
    assert.match(kerberosProblem(spec, "win32").detail, /keytab_path cannot be used on Windows/);
  });
});
