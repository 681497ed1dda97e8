import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { run, startTree } from "../../src/cli/demo/processes";
import { defer, scratchFolder } from "../support/cleanup";
import { closedPort } from "../support/servers";
import { eventually } from "../support/wait";

export const REALM = "TEST.LOCAL";

function configuration(folder, address) {
  return `[libdefaults]
    default_realm = ${REALM}
    dns_lookup_kdc = false
    dns_lookup_realm = false
    dns_canonicalize_hostname = false
    rdns = false
    udp_preference_limit = 1
  [realms]
    ${REALM} = {
      kdc = ${address}
      kdc_listen = ${address}
      kdc_tcp_listen = ${address}
      database_name = ${join(folder, "database")}
      key_stash_file = ${join(folder, "stash")}
    }
  [logging]
    kdc = STDERR
  `.replace(/^ +/gm, "");
}

/** MIT's KDC on loopback, with a realm of its own. It touches nothing of the system's. */
export async function startKdc() {
  const folder = scratchFolder();
  const configFile = join(folder, "krb5.conf");
  writeFileSync(configFile, configuration(folder, (await closedPort()).address));
  const env = {
    ...process.env,
    PATH: [process.env.PATH, "/usr/sbin"].join(delimiter),
    KRB5_CONFIG: configFile,
    KRB5_KDC_PROFILE: configFile,
  };
  const administer = (...words) => run("kadmin.local", words, { env });
  await run("kdb5_util", ["create", "-s", "-P", "master-password"], { env });

  let keytabs = 0;
  /** Gives the principal a new key, so that its earlier keytabs no longer work. */
  async function newKeytab(name) {
    const path = join(folder, `${++keytabs}.keytab`);
    await administer("ktadd", "-k", path, name);
    return path;
  }

  async function addPrincipal(name) {
    await administer("addprinc", "-randkey", "+requires_preauth", name);
    return { principal: `${name}@${REALM}`, keytab: await newKeytab(name) };
  }

  const kinit = ({ principal, keytab }, cache, lifetime = "1h") =>
    run("kinit", ["-k", "-t", keytab, "-c", cache, "-l", lifetime, principal], { env });

  const probe = await addPrincipal("probe");
  let server;
  async function start() {
    server = startTree("krb5kdc", ["-n"], { env });
    await eventually(() => kinit(probe, "MEMORY:probe"));
  }
  const stop = () => server.stop();
  defer(stop);
  await start();
  return { configFile, administer, addPrincipal, newKeytab, kinit, start, stop };
}
