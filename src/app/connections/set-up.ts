import * as vscode from "vscode";
import type { ConnectionGates } from "../../catalog";
import { type Notices, toast } from "../../control";
import type { Log } from "../../core/log";
import type { Storage } from "../../platform/storage";
import type { Sidecar } from "../sidecar/sidecar";
import type { SignalboxControl } from "../signalbox-control";
import { registerConnectionCommands } from "./commands";
import { Connections } from "./connections";
import { Listings } from "./listings";
import { LossWatch } from "./losses";
import { SchemaTabs } from "./schema-tabs";
import { showConnectionsView } from "./view";

interface Needs {
  context: Pick<vscode.ExtensionContext, "secrets" | "subscriptions">;
  control: SignalboxControl;
  notices: Pick<Notices, "all">;
  storage: Storage;
  sidecar: Sidecar;
  log: Log;
}

/** The stored connections, with their view, their commands, and a toast when one is lost. */
export function setUpConnections(
  { context, control, notices, storage, sidecar, log }: Needs,
  gates: ConnectionGates,
): Connections {
  const connections = new Connections(storage, context.secrets, sidecar, control.onDidChange, log);
  const listings = new Listings(sidecar);
  const schemas = new SchemaTabs(sidecar);
  const losses = new LossWatch();
  registerConnectionCommands({ control, sidecar, connections, listings, schemas, gates });
  context.subscriptions.push(
    schemas,
    showConnectionsView(control, notices, connections, listings),
    connections.onDidChange(() => {
      for (const { id, expired, message } of losses.observe(connections.all(), Date.now())) {
        const edit = () => vscode.commands.executeCommand("signalbox.editConnection", { id });
        toast("warning", message, { "Edit Connection": expired ? edit : undefined });
      }
    }),
  );
  return connections;
}
