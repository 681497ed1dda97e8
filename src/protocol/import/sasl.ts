import { parseJaas } from "./jaas";
import { JaasOptions } from "./jaas-options";
import { importOAuth } from "./oauth";
import type { Setting } from "./properties";
import type { ImportContext } from "./context";
import { importPath } from "./tls";

const JAAS = "sasl.jaas.config";
const MECHANISMS = "PLAIN, SCRAM-SHA-256, SCRAM-SHA-512, OAUTHBEARER or GSSAPI";

/** Kafka's login, which a registry's settings may say to inherit. */
export type InheritedLogin = Partial<
  Record<"username" | "password" | "tokens_url" | "client_id" | "client_secret" | "scope", Setting>
>;

const field = (name: string) => `kafka_cluster.credentials.${name}`;

/** Fills in Kafka's credentials. */
export function importSasl(context: ImportContext): InheritedLogin {
  const options = readJaas(context);
  const mechanism = options && readMechanism(context, options);
  if (!mechanism) return {};
  const login = importLogin(context, options, mechanism);
  for (const name of options.unused()) context.properties.ignoreOption(name, options.key);
  return login;
}

/** `undefined` if the line is refused. A file without one has no options. */
function readJaas({ properties, draft }: ImportContext): JaasOptions | undefined {
  const setting = properties.get(JAAS);
  if (!setting) return new JaasOptions(JAAS);
  const module = parseJaas(setting.value);
  if (typeof module !== "string") return new JaasOptions(setting.key, module);
  if (!draft.refusePlaceholderIn(setting)) draft.refuse(setting.key, module);
  return undefined;
}

/** `undefined` if it is refused. */
function readMechanism(
  { properties, draft }: ImportContext,
  options: JaasOptions,
): string | undefined {
  const stated = properties.get("sasl.mechanism", "sasl.mechanisms");
  if (!stated) {
    // A client's default is GSSAPI. In a file with no sign of Kerberos, the line was forgotten.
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

function importLogin(
  context: ImportContext,
  options: JaasOptions,
  mechanism: string,
): InheritedLogin {
  if (mechanism === "OAUTHBEARER") return importOAuth(context, options);
  if (mechanism !== "GSSAPI") return importPassword(context, options, mechanism);
  importKerberos(context, options);
  return {};
}

function importPassword(
  { properties, draft }: ImportContext,
  options: JaasOptions,
  mechanism: string,
) {
  if (options.isTrue("tokenauth")) {
    const cause = "holds a delegation token, which is not supported. Use a user's own login";
    draft.refuse(options.key, cause);
  }
  const login: InheritedLogin = {};
  const prefix = mechanism === "PLAIN" ? "" : "scram_";
  if (prefix) draft.put(field("hash_algorithm"), mechanism.replaceAll("-", "_"));
  for (const name of ["username", "password"] as const) {
    login[name] = options.get(name) ?? properties.get(`sasl.${name}`, `jaas.options.${name}`);
    const cause = `must give the ${name}, unless sasl.${name} does`;
    draft.require(field(prefix + name), login[name], options.key, cause);
  }
  return login;
}

function importKerberos(context: ImportContext, options: JaasOptions): void {
  const { properties, draft } = context;
  const get = (name: string) => properties.get(`sasl.kerberos.${name}`);
  draft.put(field("service_name"), "kafka");
  draft.set(field("service_name"), options.get("serviceName") ?? get("service.name"));

  // Java reads the keytab only with useKeyTab=true.
  const usesKeytab = options.isTrue("useKeyTab");
  const keytab = usesKeytab ? options.get("keyTab") : get("keytab");
  if (usesKeytab && !keytab) draft.refuse(options.key, "has useKeyTab=true, and must give keyTab");
  importPath(context, field("keytab_path"), keytab);

  const principal = options.get("principal") ?? get("principal");
  if (keytab) {
    draft.require(field("principal"), principal, keytab.key, "needs a principal");
  } else {
    draft.set(field("principal"), principal);
    options.markUsed("useTicketCache");
  }
}
