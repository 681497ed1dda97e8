import type { Context } from "./context";
import type { Scope } from "./scope";

export const regions = ["us", "eu", "federal"] as const;
export type Region = (typeof regions)[number];

/** Each of these options names a source. If two are set, the earlier in this list is used. */
export const sourceOptions = ["rulesUrl", "ofrepUrl", "clientSideId", "fetchFlags"] as const;
export type SourceOption = (typeof sourceOptions)[number];

/** A source of the author's own. It resolves to the value of each flag, by key. */
export type FetchFlags = (context: Context, signal: Scope["signal"]) => PromiseLike<object>;

/** Where flags come from. */
export interface Service {
  rulesUrl?: string;
  /** More addresses of the same rules file, which are tried in turn when `rulesUrl` fails. */
  mirrorUrls?: readonly string[];
  publicKeys?: readonly string[];
  ofrepUrl?: string;
  clientSideId?: string;
  baseUrl?: string;
  region?: Region;
  fetchFlags?: FetchFlags;
}

export function sourceOf(service: Service): SourceOption | undefined {
  return sourceOptions.find((option) => {
    const value = service[option];
    return typeof value === "string" ? value.trim() : value;
  });
}

/** What messages call the service. */
export function hostOf({ rulesUrl, ofrepUrl, baseUrl, fetchFlags }: Service): string {
  if (fetchFlags) return "the flag service";
  const address = rulesUrl ?? ofrepUrl ?? baseUrl;
  return address ? new URL(address).host : "LaunchDarkly.com";
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(host);
}

/** Says what is wrong with a value, and never quotes it: it may be a secret. */
export type Check = (text: string) => string | undefined;

export const checkUrl: Check = (address) => {
  if (!/^https?:\/\//i.test(address)) return "must start with http:// or https://";
  if (/\s|,\s*https?:/i.test(address) || !URL.canParse(address)) return "must be one valid URL";
  const { username, password } = new URL(address);
  return username || password ? "must not hold a user name or password" : undefined;
};

/** For a URL that paths are appended to. */
export const checkBaseUrl: Check = (address) =>
  checkUrl(address) ?? (/[?#]/.test(address) ? "must not have a query or a fragment" : undefined);

export const checkRulesUrl: Check = (address) =>
  checkUrl(address) ??
  (/^https:/i.test(address) || isLoopback(new URL(address).hostname)
    ? undefined
    : "must be https, or http on loopback");

export const checkClientSideId: Check = (id) => {
  if (!/^[\w.-]+$/.test(id)) {
    return "must be a client-side ID: letters, digits, dots, dashes and underscores";
  }
  return /^(sdk|mob|api)-[\da-f]{8}-/i.test(id)
    ? "is a secret LaunchDarkly key, which must never ship: use the client-side ID"
    : undefined;
};

export const checkSeconds: Check = (text) =>
  Number(text) > 0 && Number(text) <= 86_400
    ? undefined
    : "must be a number of seconds, above 0 and at most 86400";

export function joinUrl(base: string, path: string): string {
  return base.replace(/\/+$/, "") + path;
}
