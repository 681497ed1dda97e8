import * as vscode from "vscode";
import type { Attributes, Device } from "../core/context";
import { fnv1a, randomId } from "../core/hash";
import type { Platform } from "../platform/platform";
import type { RecordKind } from "../platform/records";
import type { Storage } from "../platform/storage";

const buckets: RecordKind<number> = {
  name: "install",
  isFixed: true,
  read: (data) => (typeof data === "number" && /^\d\d?$/.test(String(data)) ? data : undefined),
};

const keys: RecordKind<string> = {
  name: "identity",
  isFixed: true,
  read: (data) => (typeof data === "string" && /^[\w-]{8,64}$/.test(data) ? data : undefined),
};

/** Of two windows that draw at once, both go on with the first one's. */
async function drawOnce<T>(storage: Storage, kind: RecordKind<T>, id: string, draw: () => T) {
  const records = storage.open(kind, { only: id });
  await records.loaded;
  if (!records.entries.has(id)) await records.claim(id, draw());
  return records.entries.get(id);
}

/** What sets a window apart from others of this install. Windows that differ share no verdict. */
export function windowKindOf(attributes: Attributes = {}): string {
  const sorted = Object.entries(attributes).sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([remoteKind(), Object.fromEntries(sorted)]);
}

/** A server such as code-server gives its own address for the name, and that must not be sent. */
function remoteKind(): string {
  const { remoteName, appHost } = vscode.env;
  if (remoteName === undefined) return "none";
  const isAddress = /[.:]|^localhost$/.test(remoteName) || appHost === "server-distro";
  return isAddress ? "server" : remoteName;
}

interface DeviceOptions extends Pick<Device, "extensionVersion" | "channel" | "attributes"> {
  platform: Pick<Platform, "describeSystem">;
  storage: Storage;
  /** Whether the key is drawn once for the install, and not for each activation. */
  keepsKey: boolean;
  /** The storage folder's path. */
  location: string;
}

export async function describeDevice(options: DeviceOptions): Promise<Device> {
  const { platform, storage, keepsKey, location, ...given } = options;
  const [bucket, key] = await Promise.all([
    drawOnce(storage, buckets, "bucket", () => Math.floor(Math.random() * 100)),
    keepsKey ? drawOnce(storage, keys, "key", randomId) : randomId(),
  ]);
  // Where nothing can be stored, a hash of what stays the same for this install stands in.
  const seed = () => `${vscode.env.machineId} ${location}`;
  return {
    ...given,
    bucket: bucket ?? parseInt(fnv1a(`bucket ${seed()}`), 16) % 100,
    key: key ?? fnv1a(`key ${seed()}`) + fnv1a(`${seed()} key`),
    os: platform.describeSystem(),
    vscodeVersion: vscode.version,
    app: vscode.env.appName,
    remote: remoteKind(),
    language: vscode.env.language,
  };
}
