import type { Draft } from "./draft";
import { parseJaas } from "./jaas";
import type { Properties, Setting } from "./properties";

const JAAS = "sasl.jaas.config";
const MECHANISMS = "PLAIN, SCRAM-SHA-256, SCRAM-SHA-512 or OAUTHBEARER";
const KERBEROS = `Kerberos, which is not supported. Use a listener that takes ${MECHANISMS}, or mutual TLS`;

/** What a registry can inherit. */
export type Login = Partial<
  Record<"username" | "password" | "tokens_url" | "client_id" | "client_secret" | "scope", Setting>
>;

type Option = (...names: string[]) => Setting | undefined;

/** Fills in Kafka's credentials. */
export function importSasl(properties: Properties, draft: Draft): Login {
  const mechanism = properties.get("sasl.mechanism", "sasl.mechanisms");
  if (!mechanism) {
    draft.refuse(
      "sasl.mechanism",
      `is missing, which means Kerberos, and that is not supported. Set it to ${MECHANISMS}`,
    );
  }
  if (!draft.accepts(mechanism)) return {};
  const name = mechanism.value.toUpperCase();
  if (!/^(PLAIN|SCRAM-SHA-(256|512)|OAUTHBEARER)$/.test(name)) {
    draft.refuse(mechanism.key, name === "GSSAPI" ? `is ${KERBEROS}` : `must be ${MECHANISMS}`);
    return {};
  }
  const option = jaasOptions(properties.get(JAAS), draft);
  if (!option) return {};
  return name === "OAUTHBEARER"
    ? importOAuth(properties, draft, option)
    : importPassword(properties, draft, option, name);
}

/** `undefined` if the setting is refused. */
function jaasOptions(setting: Setting | undefined, draft: Draft): Option | undefined {
  if (!setting) return () => undefined;
  if (!draft.accepts(setting)) return undefined;
  const module = parseJaas(setting.value);
  if (typeof module === "string") draft.refuse(JAAS, module);
  else if (module.className.endsWith("Krb5LoginModule")) draft.refuse(JAAS, `is for ${KERBEROS}`);
  else if (module.options.get("tokenauth") === "true") {
    draft.refuse(JAAS, "holds a delegation token, which is not supported. Use a user's own login");
  } else {
    return (...names) => {
      const value = names.map((name) => module.options.get(name)).find(Boolean);
      return value ? { key: JAAS, value } : undefined;
    };
  }
  return undefined;
}

const field = (name: string) => `kafka_cluster.credentials.${name}`;

function importPassword(properties: Properties, draft: Draft, option: Option, mechanism: string) {
  const login: Login = {};
  const prefix = mechanism === "PLAIN" ? "" : "scram_";
  if (prefix) draft.put(field("hash_algorithm"), mechanism.replaceAll("-", "_"));
  for (const name of ["username", "password"] as const) {
    login[name] = option(name) ?? properties.get(`sasl.${name}`);
    const cause = `must give the ${name}, unless sasl.${name} does`;
    draft.require(field(prefix + name), login[name], JAAS, cause);
  }
  return login;
}

function importOAuth(properties: Properties, draft: Draft, option: Option): Login {
  const get = (...names: string[]) =>
    properties.get(...names.map((name) => `sasl.oauthbearer.${name}`));
  const login = {
    tokens_url: get("token.endpoint.url") ?? option("oauth.token.endpoint.uri"),
    client_id:
      get("client.credentials.client.id", "client.id") ?? option("clientId", "oauth.client.id"),
    client_secret:
      get("client.credentials.client.secret", "client.secret") ??
      option("clientSecret", "oauth.client.secret"),
    scope: get("scope") ?? option("scope", "oauth.scope"),
  };
  const only = "is required: OAuth works only with client credentials";
  draft.require(field("tokens_url"), login.tokens_url, "sasl.oauthbearer.token.endpoint.url", only);
  draft.require(field("client_id"), login.client_id, "sasl.oauthbearer.client.id", only);
  draft.set(field("client_secret"), login.client_secret);
  draft.set(field("scope"), login.scope);
  draft.set(
    field("connect_timeout_millis"),
    properties.get("sasl.login.connect.timeout.ms"),
    Number,
  );

  const extensions = get("extensions");
  const extension = (name: string) => {
    const value = new RegExp(`(?:^|,)\\s*${name}=([^,]+)`).exec(extensions?.value ?? "")?.[1];
    return extensions && value ? { ...extensions, value } : option(`extension_${name}`);
  };
  draft.set(field("ccloud_logical_cluster_id"), extension("logicalCluster"));
  draft.set(field("ccloud_identity_pool_id"), extension("identityPoolId"));
  return login;
}
