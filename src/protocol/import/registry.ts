import type { Draft } from "./draft";
import type { Setting } from "./properties";
import type { Login } from "./sasl";
import { importTls, type Reading } from "./tls";

type Get = (name: string) => Setting | undefined;

const USER_INFO = /(?<=:\/\/)[^/@,]*@/g;

const field = (name: string) => `schema_registry.credentials.${name}`;

export function importRegistry(reading: Reading, url: Setting, kafka: Login): void {
  const { properties, draft } = reading;
  const get: Get = (name) => properties.get(`schema.registry.${name}`, name);
  draft.set("schema_registry.uri", url, (list) => list.replace(USER_INFO, ""));
  if (/https:/i.test(url.value)) importTls(reading, "schema_registry", "schema.registry.");

  const bearer = get("bearer.auth.credentials.source");
  if (bearer) importBearer(get, draft, bearer, kafka);
  else importBasic(get, draft, url, kafka);
}

function importBasic(get: Get, draft: Draft, url: Setting, kafka: Login): void {
  const source = get("basic.auth.credentials.source");
  const kind = source?.value.toUpperCase();
  if (source && kind === "SASL_INHERIT") {
    const cause = "inherits a SASL user name and password, and there are none";
    draft.require(field("username"), kafka.username, source.key, cause);
    draft.require(field("password"), kafka.password, source.key, cause);
  } else if (source && kind !== "USER_INFO" && kind !== "URL") {
    draft.refuse(source.key, "must be USER_INFO, URL or SASL_INHERIT");
  } else {
    const info = (kind === "URL" ? undefined : get("basic.auth.user.info")) ?? userInfoIn(url);
    if (!info && kind === "USER_INFO") draft.refuse("basic.auth.user.info", "is required");
    if (!draft.accepts(info)) return;
    const colon = info.value.indexOf(":");
    if (colon < 0) return draft.refuse(info.key, "must give the login as user:password");
    draft.set(field("username"), info, (text) => text.slice(0, colon));
    draft.set(field("password"), info, (text) => text.slice(colon + 1));
  }
}

function userInfoIn({ key, value: list }: Setting): Setting | undefined {
  const info = list.match(USER_INFO)?.[0].slice(0, -1);
  if (!info) return undefined;
  try {
    return { key, value: decodeURIComponent(info) };
  } catch {
    return { key, value: info };
  }
}

function importBearer(get: Get, draft: Draft, source: Setting, kafka: Login): void {
  const kind = source.value.toUpperCase();
  if (kind !== "OAUTHBEARER" && kind !== "SASL_OAUTHBEARER_INHERIT") {
    const cause = "must be OAUTHBEARER or SASL_OAUTHBEARER_INHERIT, with client credentials";
    return draft.refuse(source.key, cause);
  }
  const inherited = kind === "OAUTHBEARER" ? {} : kafka;
  for (const [name, key] of [
    ["tokens_url", "bearer.auth.issuer.endpoint.url"],
    ["client_id", "bearer.auth.client.id"],
  ] as const) {
    draft.require(field(name), get(key) ?? inherited[name], key);
  }
  draft.set(field("client_secret"), get("bearer.auth.client.secret") ?? inherited.client_secret);
  draft.set(field("scope"), get("bearer.auth.scope") ?? inherited.scope);
  draft.set(field("ccloud_logical_cluster_id"), get("bearer.auth.logical.cluster"));
  draft.set(field("ccloud_identity_pool_id"), get("bearer.auth.identity.pool.id"));
}
