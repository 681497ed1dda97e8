import * as vscode from "vscode";
import { type Notices, toast } from "../../control";
import { anyOf } from "../../core/events";
import type { Records } from "../../platform/records";
import type { Sidecar } from "../sidecar/sidecar";
import type { SignalboxControl } from "../signalbox-control";
import type { ConnectionCommand } from "./commands";
import { Connections } from "./connections";
import type { CommandTarget } from "./listed-rows";
import { Listings } from "./listings";
import { LossWatch } from "./losses";
import { RECORDS_SCHEME, RecordTabs } from "./record-tabs";
import type { SavedConnection } from "./saved";
import { SCHEMA_SCHEME, SchemaTabs } from "./schema-tabs";
import { ConnectionStore } from "./store";
import { connectionRows } from "./view";

export interface ConnectionServices extends Pick<
  vscode.ExtensionContext,
  "secrets" | "subscriptions"
> {
  control: SignalboxControl;
  notices: Pick<Notices, "all">;
  sidecar: Sidecar;
}

export type StartedConnections = ReturnType<typeof startConnections>;

/** Keeps the sidecar in step with the stored connections, and toasts when one is lost. */
export function startConnections(
  { control, notices, sidecar, secrets, subscriptions }: ConnectionServices,
  records: Records<SavedConnection>,
  redraw: () => void,
) {
  const connections = new Connections(new ConnectionStore(records, secrets), sidecar);
  const listings = new Listings(connections);
  const schemaTabs = new SchemaTabs(connections);
  const recordTabs = new RecordTabs(connections);
  const losses = new LossWatch();
  // A secret may have arrived, or a connection type's gate may have opened.
  control.whileEnabled((scope) =>
    connections.run(scope, anyOf(secrets.onDidChange, control.onDidChange)),
  );

  function reportLosses(): void {
    for (const { id, expired, message } of losses.observe(connections.all(), Date.now())) {
      const edit = () => vscode.commands.executeCommand("signalbox.editConnection", { id });
      toast("warning", message, { "Edit Connection": expired ? edit : undefined });
    }
  }
  reportLosses();
  subscriptions.push(
    connections.onDidChange(reportLosses),
    connections.onDidChange(() => listings.forgetDisconnected(connections.all())),
    anyOf(connections.onDidChange, control.onDidChange, listings.onDidChange)(redraw),
    vscode.workspace.registerTextDocumentContentProvider(SCHEMA_SCHEME, schemaTabs),
    vscode.workspace.registerTextDocumentContentProvider(RECORDS_SCHEME, recordTabs),
  );

  async function loadCommands() {
    const { connectionCommands } = await import("./commands");
    return connectionCommands({ control, connections, listings, schemaTabs, recordTabs });
  }
  let commands: ReturnType<typeof loadCommands> | undefined;

  return {
    all: () => connections.all(),
    rows: connectionRows(control, notices, connections, listings),
    refreshUnder: (rowId: string) => listings.refresh(rowId),
    async run(name: ConnectionCommand, target: unknown) {
      commands ??= loadCommands();
      await (await commands)[name](target as CommandTarget | undefined);
    },
  };
}
