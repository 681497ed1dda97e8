import * as vscode from "vscode";
import { connectionGates } from "../../catalog";
import { type Notices, toast } from "../../control";
import { anyOf } from "../../core/events";
import type { Records } from "../../platform/records";
import type { Sidecar } from "../sidecar/sidecar";
import type { SignalboxControl } from "../signalbox-control";
import type { ConnectionCommand, TreeRow } from "./commands";
import { Connections } from "./connections";
import { Listings } from "./listings";
import { LossWatch } from "./losses";
import type { SavedConnection } from "./saved";
import { SchemaTabs } from "./schema-tabs";
import { ConnectionStore } from "./store";
import { connectionRows } from "./view";

export interface ConnectionNeeds extends Pick<
  vscode.ExtensionContext,
  "secrets" | "subscriptions"
> {
  control: SignalboxControl;
  notices: Pick<Notices, "all">;
  sidecar: Sidecar;
}

export type ConnectionsInUse = ReturnType<typeof useConnections>;

/** Keeps the sidecar in step with the stored connections, and toasts when one is lost. */
export function useConnections(
  { control, notices, sidecar, secrets, subscriptions }: ConnectionNeeds,
  records: Records<SavedConnection>,
  redraw: () => void,
) {
  const connections = new Connections(new ConnectionStore(records, secrets), sidecar);
  const [listings, schemas, losses] = [
    new Listings(sidecar),
    new SchemaTabs(sidecar),
    new LossWatch(),
  ];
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
    anyOf(connections.onDidChange, control.onDidChange, listings.onDidChange)(redraw),
  );

  return {
    all: () => connections.all(),
    rows: connectionRows(control, notices, connections, listings),
    schemaAt: (uri: vscode.Uri) => schemas.textAt(uri),
    async run(name: ConnectionCommand, row: unknown) {
      const { connectionCommands } = await import("./commands");
      const needs = { control, sidecar, connections, listings, schemas, gates: connectionGates };
      await connectionCommands(needs)[name](row as TreeRow | undefined);
    },
  };
}
