import type { JaasOptions } from "./jaas-options";
import type { Setting } from "./properties";
import type { ImportContext } from "./context";
import type { InheritedLogin } from "./sasl";
import { importTruststore } from "./tls";

const ONLY_CLIENT_CREDENTIALS = "OAuth works only with client credentials";

/** Strimzi's options for other ways to log in. To drop one would be to log in as someone else. */
const OTHER_GRANTS = [
  "oauth.password.grant.username",
  "oauth.password.grant.password",
  "oauth.refresh.token",
  "oauth.refresh.token.location",
  "oauth.access.token",
  "oauth.access.token.location",
  "oauth.client.assertion",
  "oauth.client.assertion.location",
];

const extensionFields = new Map([
  ["logicalCluster", "ccloud_logical_cluster_id"],
  ["identityPoolId", "ccloud_identity_pool_id"],
]);

const field = (name: string) => `kafka_cluster.credentials.${name}`;

/** Reads the names of Kafka's Java client, of Strimzi's and of librdkafka. */
export function importOAuth(context: ImportContext, options: JaasOptions): InheritedLogin {
  const { properties, draft } = context;
  const get = (...names: string[]) =>
    properties.get(...names.map((name) => `sasl.oauthbearer.${name}`));
  if (refuseOtherGrants(context, options)) return {};

  const login = {
    tokens_url: get("token.endpoint.url") ?? options.get("oauth.token.endpoint.uri"),
    client_id:
      get("client.credentials.client.id", "client.id") ??
      options.get("clientId", "oauth.client.id"),
    client_secret:
      get("client.credentials.client.secret", "client.secret") ??
      options.get("clientSecret", "oauth.client.secret"),
    scope: get("scope") ?? options.get("scope", "oauth.scope"),
  };
  const needed = `is required: ${ONLY_CLIENT_CREDENTIALS}`;
  if (login.tokens_url) draft.setLocation(field("tokens_url"), login.tokens_url);
  else draft.refuse("sasl.oauthbearer.token.endpoint.url", needed);
  draft.require(field("client_id"), login.client_id, "sasl.oauthbearer.client.id", needed);
  draft.set(field("client_secret"), login.client_secret);
  draft.set(field("scope"), login.scope);
  draft.set(field("audience"), options.get("oauth.audience"));
  const timeout = properties.get("sasl.login.connect.timeout.ms");
  draft.set(field("connect_timeout_millis"), timeout, Number);

  const issuerSetting = (...names: string[]) =>
    options.get(...names.flatMap((name) => [`ssl.${name}`, `oauth.ssl.${name}`])) ??
    properties.get(...names.map((name) => `https.${name}`));
  importTruststore(context, field("truststore"), issuerSetting);
  importExtensions(context, options, get("extensions"));
  return login;
}

/** Says whether the file asks for a grant other than client credentials. */
function refuseOtherGrants({ properties, draft }: ImportContext, options: JaasOptions): boolean {
  const option = OTHER_GRANTS.find((name) => options.get(name));
  if (option) {
    draft.refuse(options.key, `has ${option}, which is not supported: ${ONLY_CLIENT_CREDENTIALS}`);
    return true;
  }
  const grant =
    properties.get("sasl.oauthbearer.grant.type") ??
    options.get("oauth.client.credentials.grant.type");
  const otherGrant = grant?.value === "client_credentials" ? undefined : grant;
  const assertions = ["file", "private.key.file", "private.key.pem"];
  const setting =
    otherGrant ?? properties.get(...assertions.map((name) => `sasl.oauthbearer.assertion.${name}`));
  if (setting) draft.refuse(setting.key, `is for another grant: ${ONLY_CLIENT_CREDENTIALS}`);
  return setting !== undefined;
}

/** @param list librdkafka's form of them: `name=value`, with commas between */
function importExtensions(
  { properties, draft }: ImportContext,
  options: JaasOptions,
  list?: Setting,
) {
  for (const [name, target] of extensionFields) {
    draft.set(field(target), options.get(`extension_${name}`, `oauth.sasl.extension.${name}`));
  }
  if (!draft.accepts(list)) return;
  for (const pair of list.value.split(",")) {
    const [, name = "", value = ""] = /^\s*([^=\s]+)=(.*)/.exec(pair) ?? [];
    const target = extensionFields.get(name);
    if (target) draft.set(field(target), { key: list.key, value });
    else if (pair.trim()) properties.ignoreOption(name, list.key);
  }
}
