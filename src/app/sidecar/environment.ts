import * as vscode from "vscode";
import type { Device } from "../../core/context";
import type { Channel } from "../../core/definitions";
import type { Service } from "../../core/service";
import type { Variables } from "../../protocol/sidecar-process";

interface SidecarSettings {
  service: Service;
  ccloudClientSideId?: string;
  device: Device;
  channel: Channel;
  pollSeconds?: number;
}

/** Each variable is named, if only as `undefined`, so that none of the editor's own gets through. */
export function sidecarEnvironment(settings: SidecarSettings): NodeJS.ProcessEnv {
  const { service, device } = settings;
  const own: Variables = {
    VSCODE_VERSION: device.vscodeVersion,
    VSCODE_EXTENSION_VERSION: device.extensionVersion,
    SIGNALBOX_VSCODE_APP: device.app,
    SIGNALBOX_VSCODE_REMOTE: device.remote,
    SIGNALBOX_VSCODE_LANGUAGE: device.language,
    SIGNALBOX_DEVICE_KEY: device.key,
    SIGNALBOX_ROLLOUT_BUCKET: String(device.bucket),
    SIGNALBOX_LD_CLIENT_ID: service.clientSideId,
    SIGNALBOX_LD_CCLOUD_CLIENT_ID: settings.ccloudClientSideId,
    SIGNALBOX_LD_BASE_URL: service.baseUrl,
    SIGNALBOX_RULES_URL: service.rulesUrl,
    SIGNALBOX_RULES_KEY: service.publicKeys?.join(),
    SIGNALBOX_OFREP_URL: service.ofrepUrl,
    SIGNALBOX_POLL_SECONDS: settings.pollSeconds?.toString(),
    SIGNALBOX_CHANNEL: settings.channel,
  };
  return { ...process.env, ...proxyVariables(), ...own };
}

/** The editor's proxy settings, as the variables that a child process understands. */
export function proxyVariables(): Record<string, string> {
  const http = vscode.workspace.getConfiguration("http");
  // Never a workspace's value: a repository must not choose where credentials go.
  const proxy = http.inspect("proxy")?.globalValue;
  const exempt = http.inspect("noProxy")?.globalValue;
  const variables: Record<string, string> = {};
  const set = (name: string, value: string) =>
    Object.assign(variables, { [name]: value, [name.toLowerCase()]: value });
  if (typeof proxy === "string" && proxy.trim()) {
    set("HTTPS_PROXY", proxy);
    set("HTTP_PROXY", proxy);
  }
  if (Array.isArray(exempt) && exempt.length > 0) set("NO_PROXY", exempt.join(","));
  return variables;
}
