import { parseJaas } from "./jaas";
import { JaasOptions } from "./jaas-options";
import { importOAuth } from "./oauth";
import type { Setting } from "./properties";
import type { Reading } from "./reading";
import { importPath } from "./tls";

const JAAS = "sasl.jaas.config";
const MECHANISMS = "PLAIN, SCRAM-SHA-256, SCRAM-SHA-512, OAUTHBEARER or GSSAPI";

/** What a registry can inherit. */
export type Login = Partial<
  Record<"username" | "password" | "tokens_url" | "client_id" | "client_secret" | "scope", Setting>
>;

const field = (name: string) => `kafka_cluster.credentials.${name}`;

/** Fills in Kafka's credentials. */
export function importSasl(reading: Reading): Login {
  const options = readJaas(reading);
  const mechanism = options && readMechanism(reading, options);
  if (!mechanism) return {};
  const login = importLogin(reading, options, mechanism);
  for (const name of options.unused()) reading.properties.ignoreOption(name, options.key);
  return login;
}

/** `undefined` if the line is refused. A file without one has no options. */
function readJaas({ properties, draft }: Reading): JaasOptions | undefined {
  const setting = properties.get(JAAS);
  if (!setting) return new JaasOptions(JAAS);
  const module = parseJaas(setting.value);
  if (typeof module !== "string") return new JaasOptions(setting.key, module);
  if (!draft.refusePlaceholderIn(setting)) draft.refuse(setting.key, module);
  return undefined;
}

/** `undefined` if it is refused. */
function readMechanism({ properties, draft }: Reading, options: JaasOptions): string | undefined {
  const stated = properties.get("sasl.mechanism", "sasl.mechanisms");
  if (!stated) {
    // A client takes none for GSSAPI. In a file with no sign of Kerberos, that is an oversight.
    const signs = ["service.name", "principal", "keytab"].map((name) => `sasl.kerberos.${name}`);
    if (options.isForKerberos || properties.get(...signs)) return "GSSAPI";
    draft.refuse("sasl.mechanism", `is missing, which means Kerberos. Set it to ${MECHANISMS}`);
    return undefined;
  }
  if (!draft.accepts(stated)) return undefined;
  const name = stated.value.toUpperCase();
  if (!/^(PLAIN|SCRAM-SHA-(256|512)|OAUTHBEARER|GSSAPI)$/.test(name)) {
    draft.refuse(stated.key, `must be ${MECHANISMS}`);
    return undefined;
  }
  if (options.isForKerberos && name !== "GSSAPI") {
    draft.refuse(options.key, `is for Kerberos, and ${stated.key} is not GSSAPI`);
    return undefined;
  }
  return name;
}

function importLogin(reading: Reading, options: JaasOptions, mechanism: string): Login {
  if (mechanism === "OAUTHBEARER") return importOAuth(reading, options);
  if (mechanism !== "GSSAPI") return importPassword(reading, options, mechanism);
  importKerberos(reading, options);
  return {};
}

function importPassword({ properties, draft }: Reading, options: JaasOptions, mechanism: string) {
  if (options.isTrue("tokenauth")) {
    const cause = "holds a delegation token, which is not supported. Use a user's own login";
    draft.refuse(options.key, cause);
  }
  const login: Login = {};
  const prefix = mechanism === "PLAIN" ? "" : "scram_";
  if (prefix) draft.put(field("hash_algorithm"), mechanism.replaceAll("-", "_"));
  for (const name of ["username", "password"] as const) {
    login[name] = options.get(name) ?? properties.get(`sasl.${name}`, `jaas.options.${name}`);
    const cause = `must give the ${name}, unless sasl.${name} does`;
    draft.require(field(prefix + name), login[name], options.key, cause);
  }
  return login;
}

function importKerberos(reading: Reading, options: JaasOptions): void {
  const { properties, draft } = reading;
  const get = (name: string) => properties.get(`sasl.kerberos.${name}`);
  draft.put(field("service_name"), "kafka");
  draft.set(field("service_name"), options.get("serviceName") ?? get("service.name"));

  // Java reads the keytab only with useKeyTab=true.
  const usesKeytab = options.isTrue("useKeyTab");
  const keytab = usesKeytab ? options.get("keyTab") : get("keytab");
  if (usesKeytab && !keytab) draft.refuse(options.key, "has useKeyTab=true, and must give keyTab");
  importPath(reading, field("keytab_path"), keytab);

  const principal = options.get("principal") ?? get("principal");
  if (keytab) {
    draft.require(field("principal"), principal, keytab.key, "needs a principal");
  } else {
    draft.set(field("principal"), principal);
    options.markUsed("useTicketCache");
  }
}
