import * as vscode from "vscode";
import type { Catalog } from "../core/definitions";
import type { Log } from "../core/log";
import type { ReleaseControl, ReleaseControlOptions } from "./api";
import { Host } from "./host";

/** A `Host`, behind the library's small surface. */
export function startReleaseControl<C extends Catalog>(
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
