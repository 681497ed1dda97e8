import { splitAddresses } from "../addresses";
import type { Draft } from "./draft";
import type { Setting } from "./properties";
import type { ImportContext } from "./context";
import type { InheritedLogin } from "./sasl";
import { importTls } from "./tls";

type Get = (name: string) => Setting | undefined;

/** With the logins that they may hold. */
const MAX_URLS_LENGTH = 4096;

const field = (name: string) => `schema_registry.credentials.${name}`;

export function importRegistry(context: ImportContext, url: Setting, kafka: InheritedLogin): void {
  const { properties, draft } = context;
  const get: Get = (name) => properties.get(`schema.registry.${name}`, name);
  if (url.value.length > MAX_URLS_LENGTH) return draft.refuse(url.key, "is too long");
  const addresses = splitAddresses(url.value).map(splitUserInfo);
  const uri = addresses.map(({ address }) => address).join(",");
  const userInfo = addresses.find((one) => one.userInfo)?.userInfo;
  draft.setLocation("schema_registry.uri", { key: url.key, value: uri });
  if (/https:/i.test(url.value)) importTls(context, "schema_registry", "schema.registry.");

  const bearer = get("bearer.auth.credentials.source");
  if (bearer) importBearer(get, draft, bearer, kafka);
  else importBasic(get, draft, kafka, userInfo ? { key: url.key, value: userInfo } : undefined);
}

function importBasic(
  get: Get,
  draft: Draft,
  kafka: InheritedLogin,
  fromUrl: Setting | undefined,
): void {
  const source = get("basic.auth.credentials.source");
  const kind = source?.value.toUpperCase();
  if (source && kind === "SASL_INHERIT") {
    const cause = "inherits a SASL user name and password, and there are none";
    draft.require(field("username"), kafka.username, source.key, cause);
    draft.require(field("password"), kafka.password, source.key, cause);
  } else if (source && kind !== "USER_INFO" && kind !== "URL") {
    draft.refuse(source.key, "must be USER_INFO, URL or SASL_INHERIT");
  } else {
    const info = (kind === "URL" ? undefined : get("basic.auth.user.info")) ?? fromUrl;
    if (!info && kind === "USER_INFO") draft.refuse("basic.auth.user.info", "is required");
    if (!draft.accepts(info)) return;
    // A placeholder such as ${file:/secrets:user} has colons of its own.
    const colon = info.value.indexOf(":", /^\$\{[^{}]*\}/.exec(info.value)?.[0].length);
    if (colon < 0) return draft.refuse(info.key, "must give the login as user:password");
    draft.set(field("username"), { key: info.key, value: info.value.slice(0, colon) });
    draft.set(field("password"), { key: info.key, value: info.value.slice(colon + 1) });
  }
}

/** People leave `@`, `/` and `#` unescaped in a password, so the login ends at the last `@`. */
function splitUserInfo(url: string): { address: string; userInfo?: string } {
  const scheme = /^\w+:\/\//.exec(url)?.[0] ?? "";
  const rest = url.slice(scheme.length);
  const end = rest.lastIndexOf("@");
  // What looks like a port and a path, as in user:12/34@host, is more likely a password.
  const isInPath = /^(\[[^\]]*\](:\d+)?\/|[^:/@]*\/|[^:/@]*:\d+(\/[^@]*)?\/@)/.test(rest);
  if (!scheme || end < 0 || isInPath) return { address: url };
  return { address: scheme + rest.slice(end + 1), userInfo: decodeIfEscaped(rest.slice(0, end)) };
}

function decodeIfEscaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function importBearer(get: Get, draft: Draft, source: Setting, kafka: InheritedLogin): void {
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
