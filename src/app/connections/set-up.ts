import * as vscode from "vscode";
import type { Feature } from "../../catalog";
import { toast } from "../../control";
import { Emitter } from "../../core/events";
import type { Log } from "../../core/log";
import type { Storage } from "../../platform/storage";
import { createRowView } from "../row-view";
import type { ConnectionCommand } from "./commands";
import type { ConnectionNeeds, ConnectionsInUse } from "./in-use";
import { savedConnections } from "./saved";
import { SCHEMA_SCHEME } from "./schema-text";

/** Each with the feature that it needs. */
const commands: Record<ConnectionCommand, Feature | undefined> = {
  addConnection: undefined,
  importConnection: undefined,
  editConnection: undefined,
  testConnection: undefined,
  deleteConnection: undefined,
  copyClientProperties: undefined,
  browseTopics: "topicBrowser",
  browseSubjects: "subjectBrowser",
  openSchema: "subjectBrowser",
};

/** Registers the view and the commands. Their code loads once there is a connection, or a command runs. */
export function setUpConnections(needs: ConnectionNeeds, storage: Storage, log: Log) {
  const { control, subscriptions } = needs;
  const report = (problem: string) => {
    log.warn(problem);
    toast("warning", `A Signalbox connection was not loaded. ${problem}`);
  };
  const records = storage.open(savedConnections, { report });
  const changed = new Emitter();

  let loading: Promise<ConnectionsInUse> | undefined;
  const load = () =>
    (loading ??= import("./in-use").then(({ useConnections }) =>
      useConnections(needs, records, () => changed.fire()),
    ));
  async function loadIfNeeded(): Promise<ConnectionsInUse | undefined> {
    await records.loaded;
    return records.entries.size > 0 ? load() : loading;
  }
  records.onDidChange(() => void loadIfNeeded().then(() => changed.fire()));

  for (const name of Object.keys(commands) as ConnectionCommand[]) {
    const run = async (row: unknown) => (await load()).run(name, row);
    control.command(`signalbox.${name}`, run, commands[name]);
  }
  subscriptions.push(
    createRowView(
      "signalbox.connections",
      async () => (await loadIfNeeded())?.rows() ?? [],
      changed.event,
    ),
    vscode.workspace.registerTextDocumentContentProvider(SCHEMA_SCHEME, {
      provideTextDocumentContent: async (uri) => (await load()).schemaAt(uri),
    }),
  );
  return { all: async () => (await loadIfNeeded())?.all() ?? [] };
}
