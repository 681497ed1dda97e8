import * as vscode from "vscode";
import type { Catalog, Channel } from "./core/definitions";
import type { Log } from "./core/log";
import type { ReleaseControl } from "./editor/api";
import { Host } from "./editor/host";

export { defineCatalog } from "./core/definitions";
export type { Catalog, Channel, FeatureDefinition, FlagDefinition } from "./core/definitions";
export type { Notice } from "./core/notices";
export type { Scope } from "./core/scope";
export type { Decisions, ReleaseControl, State } from "./editor/api";

export interface ReleaseControlOptions<C extends Catalog> {
  catalog: C;
  /** Begins your settings and context keys, as in `<prefix>.features`. */
  prefix: string;
  /** Without one, the extension runs on its defaults and sends nothing. */
  clientSideId?: string;
  /** A Relay Proxy, or `signalbox serve`. The default is LaunchDarkly. */
  baseUrl?: string;
  /** The default is `release`. A development or test host is always `debug`. */
  channel?: Channel;
  /** The default is an output channel of its own. */
  log?: Log;
}

/** Call this once, in `activate()`. It returns at once, and ends with the extension. */
export function releaseControl<C extends Catalog>(
  context: vscode.ExtensionContext,
  options: ReleaseControlOptions<C>,
): ReleaseControl<C> {
  const { catalog, prefix, clientSideId, baseUrl, channel } = options;
  const log = options.log ?? ownChannel(context, `Release control (${prefix})`);
  const host = new Host(context, { catalog, prefix, clientSideId, baseUrl, channel, log });
  return Object.assign(host.control.decisions, {
    whileEnabled: host.control.whileEnabled.bind(host.control),
    command: host.command.bind(host),
  });
}

function ownChannel(context: vscode.ExtensionContext, name: string): Log {
  const channel = vscode.window.createOutputChannel(name, { log: true });
  context.subscriptions.push(channel);
  return channel;
}
