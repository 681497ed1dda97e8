import * as vscode from "vscode";
import type { SidecarEnvironment } from "../../protocol/sidecar-process";
import type { Host } from "../../control/host";

export async function sidecarEnvironment(host: Host): Promise<NodeJS.ProcessEnv> {
  const device = await host.device;
  const own: SidecarEnvironment = {
    VSCODE_VERSION: vscode.version,
    VSCODE_EXTENSION_VERSION: host.version,
    SIGNALBOX_LD_CLIENT_ID: host.service.clientSideId,
    SIGNALBOX_LD_CCLOUD_CLIENT_ID: host.service.ccloudClientSideId,
    SIGNALBOX_LD_BASE_URL: host.service.baseUrl,
    SIGNALBOX_POLL_SECONDS: String(host.pollMs / 1000),
    SIGNALBOX_CHANNEL: host.control.parts.channel,
    SIGNALBOX_DEVICE_KEY: device.key,
    SIGNALBOX_ROLLOUT_BUCKET: String(device.bucket),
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
