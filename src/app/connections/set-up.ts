import * as vscode from "vscode";
import type { ConnectionGates, SignalboxCatalog } from "../../catalog";
import type { Host } from "../../control/host";
import { toast } from "../../control/notices/toast";
import type { Sidecar } from "../sidecar/sidecar";
import { registerConnectionCommands } from "./commands";
import { Connections } from "./connections";
import { Listings } from "./listings";
import { LossWatch } from "./losses";
import { showConnectionsView } from "./view";

/** The stored connections, with their view, their commands, and a toast when one is lost. */
export function setUpConnections(
  host: Host<SignalboxCatalog>,
  sidecar: Sidecar,
  gates: ConnectionGates,
): Connections {
  const connections = new Connections(host, sidecar);
  const listings = new Listings(sidecar);
  const losses = new LossWatch();
  registerConnectionCommands({ host, sidecar, connections, listings, gates });
  host.scope.add(
    showConnectionsView("signalbox.connections", host, connections, listings),
    connections.onDidChange(() => {
      for (const { id, expired, message } of losses.observe(connections.all(), Date.now())) {
        const edit = () => vscode.commands.executeCommand("signalbox.editConnection", { id });
        toast("warning", message, { "Edit Connection": expired ? edit : undefined });
      }
    }),
  );
  return connections;
}
