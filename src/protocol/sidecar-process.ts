import { type Channel, channels } from "../core/definitions";
import { isRecord, parseJson } from "../core/json";
import { isPublicKey } from "../core/public-key";
import {
  type Check,
  checkBaseUrl,
  checkClientSideId,
  checkRulesUrl,
  checkSeconds,
  joinUrl,
  type Service,
} from "../core/service";

// These are checked by hand, so that neither process loads the schema library when it starts.

const anything: Check = () => undefined;
const keysIn = (list: string) => list.split(/\s*,\s*|\s+/);

export const sidecarVariables = {
  VSCODE_VERSION: anything,
  VSCODE_EXTENSION_VERSION: anything,
  SIGNALBOX_LD_CLIENT_ID: checkClientSideId,
  SIGNALBOX_LD_CCLOUD_CLIENT_ID: checkClientSideId,
  SIGNALBOX_LD_BASE_URL: checkBaseUrl,
  SIGNALBOX_RULES_URL: checkRulesUrl,
  SIGNALBOX_RULES_KEY: (list) =>
    keysIn(list).every(isPublicKey)
      ? undefined
      : 'must be what "signalbox keygen" prints, or several with commas between',
  SIGNALBOX_OFREP_URL: checkBaseUrl,
  SIGNALBOX_POLL_SECONDS: checkSeconds,
  SIGNALBOX_CHECK_SECONDS: checkSeconds,
  SIGNALBOX_CCLOUD_URL: checkBaseUrl,
  SIGNALBOX_CHANNEL: (text) =>
    channelOf(text) ? undefined : `must be one of ${channels.join(", ")}`,
  SIGNALBOX_DEVICE_KEY: anything,
  SIGNALBOX_ROLLOUT_BUCKET: (text) =>
    /^\d{1,2}$/.test(text) ? undefined : "must be an integer from 0 to 99",
  SIGNALBOX_VSCODE_APP: anything,
  SIGNALBOX_VSCODE_REMOTE: anything,
  SIGNALBOX_VSCODE_LANGUAGE: anything,
} satisfies Record<string, Check>;

export type Variables = { [Name in keyof typeof sidecarVariables]?: string };

/** Every variable as it was given, trimmed, and what is wrong with each. */
export function readVariables(env: Record<string, string | undefined>) {
  const variables: Record<string, string> = {};
  const problems = new Map<string, string>();
  for (const [name, check] of Object.entries<Check>(sidecarVariables)) {
    const text = env[name]?.trim();
    if (!text) continue;
    variables[name] = text;
    const problem = check(text);
    if (problem) problems.set(name, `${name} ${problem}.`);
  }
  const sources = ["SIGNALBOX_RULES_URL", "SIGNALBOX_OFREP_URL", "SIGNALBOX_LD_CLIENT_ID"];
  const named = sources.filter((name) => variables[name]);
  if (named.length > 1) {
    problems.set("sources", `${named.join(" and ")} each name a source of flags. Set one.`);
  }
  return { variables: variables as Variables, problems };
}

export function serviceIn(variables: Variables): Service {
  const { SIGNALBOX_LD_BASE_URL: baseUrl, SIGNALBOX_RULES_KEY: keys } = variables;
  return {
    clientSideId: variables.SIGNALBOX_LD_CLIENT_ID,
    baseUrl: baseUrl && joinUrl(baseUrl, ""),
    rulesUrl: variables.SIGNALBOX_RULES_URL,
    publicKeys: keys === undefined ? undefined : keysIn(keys),
    ofrepUrl: variables.SIGNALBOX_OFREP_URL,
  };
}

export function channelOf(text: string | undefined): Channel | undefined {
  return channels.find((channel) => channel === text);
}

/** The one line that the sidecar prints on stdout. */
export interface Handshake {
  url: string;
  token: string;
}

export function parseHandshake(line: string): Handshake | undefined {
  const json = parseJson(line);
  const { url, token } = isRecord(json) ? json : {};
  const isLocal = typeof url === "string" && /^http:\/\/127\.0\.0\.1:\d+$/.test(url);
  return isLocal && typeof token === "string" ? { url, token } : undefined;
}
