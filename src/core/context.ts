import { bareVersion } from "./versions";

export interface OperatingSystem {
  name: string;
  version: string;
  type: "Windows" | "MacOS" | "Linux" | "Other";
}

export interface Device {
  /** New at each activation, and never stored. */
  key: string;
  /** 0-99, drawn once per install, so that a partial rollout stays put without a durable id. */
  bucket: number;
  os: OperatingSystem;
  sidecarVersion?: string;
  extensionVersion?: string;
  vscodeVersion?: string;
}

/** Who is authenticated. */
export interface Account {
  organizationId: string;
  userId: string;
  email?: string;
}

export function accountKey(account: Account): string {
  return `${account.organizationId}/${account.userId}`;
}

function deviceAttributes(device: Device) {
  const bare = (version?: string) => version && bareVersion(version);
  return {
    key: device.key,
    anonymous: true,
    "sidecar.version": bare(device.sidecarVersion),
    "vscode.extension.version": bare(device.extensionVersion),
    "vscode.version": bare(device.vscodeVersion),
    "os.name": device.os.name,
    "os.version": device.os.version,
    "os.type": device.os.type,
    "rollout.bucket": device.bucket,
  };
}

export function deviceContext(device: Device) {
  return { kind: "device", ...deviceAttributes(device) };
}

/** Whom flags are evaluated for: the device, and the user too while there is one. */
export function evaluationContext(device: Device, account?: Account) {
  if (!account) return deviceContext(device);
  return {
    kind: "multi",
    device: deviceAttributes(device),
    user: {
      key: account.userId,
      "user.resource_id": account.userId,
      "org.resource_id": account.organizationId,
      email: account.email,
      _meta: { privateAttributes: ["email"] },
    },
  };
}
