import { isRecord } from "./json";
import { cleanVersion } from "./versions";

/** What the platform cannot know is left out. */
export interface OperatingSystem {
  name?: string;
  version?: string;
  type?: "Windows" | "MacOS" | "Linux" | "Other";
  arch?: string;
}

export type Attributes = Readonly<Record<string, string | number | boolean | readonly string[]>>;

export interface Device {
  key: string;
  /** 0-99, drawn once per install, so that a partial rollout stays put without a durable id. */
  bucket: number;
  os: OperatingSystem;
  extensionVersion?: string;
  vscodeVersion?: string;
  app?: string;
  remote?: string;
  language?: string;
  channel?: string;
  /** The attributes that the author has added. */
  attributes?: Attributes;
}

/** Who is signed in. */
export interface User {
  key: string;
  email?: string;
  organization?: string;
  attributes?: Attributes;
}

/** Whom flags are evaluated for, as LaunchDarkly writes it. An absent attribute is `undefined`. */
export type Context = Readonly<Record<string, unknown>>;

export const EXTENSION_VERSION = "vscode.extension.version";

/** Names the user's choices in the setting `accountFeatures`. */
export function accountKey({ organization = "-", key }: User): string {
  return `${organization}/${key}`;
}

function deviceAttributes(device: Device) {
  const clean = (version?: string) => version && cleanVersion(version);
  return {
    key: device.key,
    anonymous: true,
    [EXTENSION_VERSION]: clean(device.extensionVersion),
    "vscode.extension.channel": device.channel,
    "vscode.version": clean(device.vscodeVersion),
    "vscode.app": device.app,
    "vscode.remote": device.remote,
    "vscode.language": device.language,
    "os.name": device.os.name,
    "os.version": device.os.version,
    "os.type": device.os.type,
    "os.arch": device.os.arch,
    "rollout.bucket": device.bucket,
    ...device.attributes,
  };
}

export function deviceContext(device: Device): Context {
  return { kind: "device", ...deviceAttributes(device) };
}

export function userContext(device: Device, { attributes, ...user }: User): Context {
  return {
    kind: "multi",
    device: deviceAttributes(device),
    user: { ...user, ...attributes, _meta: { privateAttributes: ["email"] } },
  };
}

export function userKeyOf({ user }: Context): unknown {
  return isRecord(user) ? user.key : undefined;
}

/** The device attributes that are not the author's. A rules file is evaluated with `now` as well. */
export function builtInAttributes(): string[] {
  return [...Object.keys(deviceContext({ key: "", bucket: 0, os: {} })), "now"];
}

/** Gives the device the attribute `now`. A time that it already has is replaced. */
export function withTime(context: Context, now: number): Context {
  if (context.kind === "device") return { ...context, now };
  return isRecord(context.device) ? { ...context, device: { ...context.device, now } } : context;
}
