import * as vscode from "vscode";
import type { Device } from "../../core/context";
import type { Channel } from "../../core/definitions";
import type { Service } from "../../core/service";
import { isProxyUrl, proxyIn } from "../../platform/node/proxy-choice";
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

/** The way out that the extension host takes, as the variables that a child process understands. */
export function proxyVariables(): Record<string, string> {
  const http = vscode.workspace.getConfiguration("http");
  // Never a workspace's value: a repository must not choose where credentials go.
  const setting = (name: string) => http.inspect(name)?.globalValue;
  const proxy = [setting("proxy"), proxyIn(process.env)]
    .map((address) => (typeof address === "string" ? address.trim() : ""))
    .find(isProxyUrl);
  const chosen = setting("proxySupport") === "off" ? "" : (proxy ?? "");
  const exempt = setting("noProxy");
  return {
    ...inBothCases("HTTPS_PROXY", chosen),
    ...inBothCases("HTTP_PROXY", chosen),
    ...(Array.isArray(exempt) && exempt.length > 0 && inBothCases("NO_PROXY", exempt.join(","))),
  };
}

function inBothCases(name: string, value: string): Record<string, string> {
  return { [name]: value, [name.toLowerCase()]: value };
}
