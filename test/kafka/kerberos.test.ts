import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { toPropertiesFile } from "../../src/app/connections/properties-file";
import { run } from "../../src/cli/demo/processes";
import { defer, root, scratchFolder, share } from "../support/cleanup";
import { resolveHiddenHost } from "../support/proxy";
import { causeIn, startSidecar } from "../support/sidecar";
import { becomes, eventually } from "../support/wait";
import { CLUSTER_ID, startCluster } from "./cluster";
import { REALM, startKdc } from "./kdc";

const connected = { state: "SUCCESS", cluster_id: CLUSTER_ID };

/** What `npm run package -- --kerberos` writes, unpacked as an editor would install it. */
async function unpackedVsix() {
  const folder = scratchFolder();
  const vsix = join(folder, "kerberos.vsix");
  await run("npx", ["tsx", "scripts/package.ts", "--kerberos", "--out", vsix], { cwd: root });
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(vsix)))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

describe("With a real KDC and two brokers' GSSAPI listeners,", () => {
  let kdc, cluster, installed, alice, sidecar, sharedCache;
  share(async () => {
    installed = await unpackedVsix();
    kdc = await startKdc();
    cluster = await startCluster({ kdc });
    alice = await kdc.addPrincipal("alice");
    ({ sidecar, cache: sharedCache } = await startUsersSidecar());
  });

  /** A sidecar of the VSIX, whose user has a ticket cache of their own, still empty. */
  async function startUsersSidecar() {
    const cache = join(scratchFolder(), "tickets");
    const env = {
      KRB5CCNAME: `FILE:${cache}`,
      SIGNALBOX_CHANNEL: "preview",
      SIGNALBOX_CHECK_SECONDS: "0.5",
    };
    const script = ["--require", resolveHiddenHost(), join(installed, "extension/dist/sidecar.js")];
    const sidecar = await startSidecar(env, [], script);
    await sidecar.ok("PUT", "/preferences", {
      spec: { kerberos_config_file_path: kdc.configFile },
    });
    return { sidecar, cache };
  }

  const at = (credentials, bootstrap_servers = cluster.first.kerberos) => ({
    kafka_cluster: { bootstrap_servers, credentials, ssl: false },
  });
  const withKeytab = ({ principal, keytab }, more) => ({ principal, keytab_path: keytab, ...more });
  const check = async (spec) => (await sidecar.tryOut(spec)).kafka_cluster;

  /** What Kafka's Java client makes of the properties that are copied from this connection. */
  async function askJava(spec, limitMs) {
    const { id } = await sidecar.add(spec);
    const properties = toPropertiesFile(await sidecar.get(`/connections/${id}/client-config`));
    await sidecar.ok("DELETE", `/connections/${id}`);
    return cluster.java(properties, ["describe"], limitMs);
  }

  async function assertFails(spec, message, is_transient = false) {
    const errors = { sign_in: { message, is_transient } };
    assert.deepEqual(await check(spec), { state: "FAILED", errors });
  }

  it("the VSIX is for this platform alone, and lists the native part's licence", () => {
    const read = (name) => readFileSync(join(installed, name), "utf8");
    assert.match(read("extension.vsixmanifest"), new RegExp(`TargetPlatform="${process.platform}`));
    assert.match(read("extension/dist/THIRD-PARTY-NOTICES.txt"), /\nkerberos 7.*Apache/);
  });

  it("a keytab logs in at each broker, as in Java, and leaves the user's cache alone", async () => {
    for (const { kerberos } of [cluster.first, cluster.second]) {
      assert.deepEqual(await check(at(withKeytab(alice), kerberos)), connected);
    }
    assert.equal(await askJava(at(withKeytab(alice))), `ok ${CLUSTER_ID} 2`);
    assert.equal(existsSync(sharedCache), false);
  });

  it("a Java client's file is imported, and reads a topic that is led by both brokers", async () => {
    const properties = `bootstrap.servers=${cluster.first.kerberos}
      security.protocol=SASL_PLAINTEXT
      sasl.kerberos.service.name=kafka
      sasl.jaas.config=com.sun.security.auth.module.Krb5LoginModule required useKeyTab=true keyTab="${alice.keytab}" principal="${alice.principal}";`;
    const { spec, ignored } = await sidecar.ok("POST", "/connections/import", { properties });
    assert.deepEqual(ignored, []);
    await sidecar.reaches(spec.id, "kafka_cluster", "SUCCESS");
    await cluster.administer("create", "orders 1 2");
    const path = `/clusters/${CLUSTER_ID}/topics/orders/partitions/-/consume`;
    const headers = { authorization: `Bearer ${sidecar.token}`, "x-connection-id": spec.id };
    await becomes(
      async () => (await sidecar.call("POST", path, {}, headers)).body.partition_data_list,
      [0, 1].map((partition_id) => ({ partition_id, next_offset: 0, records: [] })),
    );
    await sidecar.ok("DELETE", `/connections/${spec.id}`);
  });

  it("the user's ticket is followed by itself: absent, good, expired and renewed", async () => {
    const { sidecar, cache } = await startUsersSidecar();
    const outcome = async () => {
      const part = (await sidecar.status("c")).kafka_cluster;
      return [part.state, causeIn(part)?.message];
    };
    await sidecar.add({ id: "c", ...at({ principal: alice.principal }) });
    await becomes(outcome, [
      "FAILED",
      `There is no Kerberos ticket for alice@${REALM}. Run kinit.`,
    ]);
    await kdc.kinit(alice, cache);
    await becomes(outcome, ["SUCCESS", undefined]);
    // On a busy machine, so short a lifetime can be over before the KDC has granted it.
    await eventually(() => kdc.kinit(alice, cache, "1s"));
    await becomes(outcome, ["EXPIRED", "The Kerberos ticket has expired. Run kinit."]);
    await kdc.kinit(alice, cache);
    await becomes(outcome, ["SUCCESS", undefined]);
  });

  it("the user's ticket serves neither another principal nor a keytab that fails", async () => {
    const { sidecar, cache } = await startUsersSidecar();
    const check = async (credentials) => (await sidecar.tryOut(at(credentials))).kafka_cluster;
    await kdc.kinit(alice, cache);
    assert.deepEqual(await check({ service_name: "kafka" }), connected);
    const other = await check({ principal: `bob@${REALM}` });
    assert.equal(
      causeIn(other).message,
      `There is no Kerberos ticket for bob@${REALM}. Run kinit.`,
    );
    const { keytab } = await kdc.addPrincipal("stranger");
    const mismatched = await check(withKeytab({ ...alice, keytab }));
    assert.match(causeIn(mismatched).message, /The keytab has no key for alice@/);
  });

  it("a service name that the KDC does not know is named, and fails in Java too", async () => {
    const spec = at(withKeytab(alice, { service_name: "kafak" }));
    const [host] = cluster.first.kerberos.split(":");
    await assertFails(
      spec,
      `${cluster.first.kerberos}: The KDC does not know the service kafak/${host}. Check the service name, and that the broker is named as in its principal.`,
    );
    assert.match(await askJava(spec, 2000), /TimeoutException/);
  });

  it("a service name that is not the broker's is named, and fails in Java too", async () => {
    await kdc.addPrincipal(`web/${cluster.first.kerberos.split(":")[0]}`);
    const spec = at(withKeytab(alice, { service_name: "web" }));
    await assertFails(
      spec,
      `${cluster.first.kerberos}: The broker refused the Kerberos ticket. Check the service name.`,
    );
    assert.match(await askJava(spec), /SaslAuthenticationException/);
  });

  it("a keytab is EXPIRED once its principal has a new key", async () => {
    const carol = await kdc.addPrincipal("carol");
    await sidecar.add({ id: "carol", ...at(withKeytab(carol)) });
    await sidecar.reaches("carol", "kafka_cluster", "SUCCESS");
    await kdc.newKeytab("carol");
    const { message } = causeIn(await sidecar.reaches("carol", "kafka_cluster", "EXPIRED"));
    assert.equal(message, `The KDC refused the keytab's key for ${carol.principal}.`);
  });

  it("a principal that is deleted, or locked, is named", async () => {
    const gone = await kdc.addPrincipal("gone");
    await kdc.administer("delprinc", "gone");
    await assertFails(at(withKeytab(gone)), `The KDC does not know the principal gone@${REALM}.`);
    const locked = await kdc.addPrincipal("locked");
    await kdc.administer("modprinc", "-allow_tix", "locked");
    await assertFails(
      at(withKeytab(locked)),
      `The Kerberos account locked@${REALM} is locked or has expired.`,
    );
  });

  it("a file that is no keytab is named", async () => {
    const status = await check(at(withKeytab({ ...alice, keytab: kdc.configFile })));
    assert.match(causeIn(status).message, /The keytab .*krb5\.conf is not a keytab/);
  });

  it("a KDC that is down is a transient fault", async () => {
    await kdc.stop();
    defer(kdc.start);
    const message = `${cluster.first.kerberos}: No Kerberos KDC can be reached.`;
    await assertFails(at(withKeytab(alice)), message, true);
  });
});
