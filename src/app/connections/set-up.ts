import type { Feature } from "../../catalog";
import { toast } from "../../control";
import { Emitter } from "../../core/events";
import type { Log } from "../../core/log";
import type { Storage } from "../../platform/storage";
import { createRowView } from "../row-view";
import type { ConnectionCommand } from "./commands";
import { savedConnections } from "./saved";
import type { ConnectionServices, StartedConnections } from "./start";

/** Each with the feature that it needs. */
const commands: Record<ConnectionCommand, Feature | undefined> = {
  addConnection: undefined,
  importConnection: undefined,
  editConnection: undefined,
  testConnection: undefined,
  deleteConnection: undefined,
  refreshConnections: undefined,
  copyClientProperties: undefined,
  copyName: undefined,
  browseTopics: "topicBrowser",
  browseSubjects: "subjectBrowser",
  openSchema: "subjectBrowser",
  viewLatestRecords: "recordViewer",
};

/** Registers the view and the commands. Their code loads once there is a connection, or a command runs. */
export function setUpConnections(services: ConnectionServices, storage: Storage, log: Log) {
  const { control, subscriptions } = services;
  const report = (problem: string) => {
    log.warn(problem);
    toast("warning", `A Signalbox connection was not loaded. ${problem}`);
  };
  const records = storage.open(savedConnections, { report });
  const changed = new Emitter();

  let loading: Promise<StartedConnections> | undefined;
  function load(): Promise<StartedConnections> {
    loading ??= import("./start").then(({ startConnections }) =>
      startConnections(services, records, () => changed.fire()),
    );
    return loading;
  }
  async function loadIfNeeded(): Promise<StartedConnections | undefined> {
    await records.loaded;
    return records.entries.size > 0 ? load() : loading;
  }
  records.onDidChange(() => void loadIfNeeded().then(() => changed.fire()));

  for (const name of Object.keys(commands) as ConnectionCommand[]) {
    const run = async (row: unknown) => (await load()).run(name, row);
    control.command(`signalbox.${name}`, run, commands[name]);
  }
  const rows = async () => (await loadIfNeeded())?.rows() ?? [];
  const tree = createRowView("signalbox.connections", rows, changed.event);
  subscriptions.push(
    tree,
    // VS Code keeps a closed row's children, and asks for them again only after a change.
    tree.view.onDidCollapseElement(async ({ element }) => (await load()).refreshUnder(element.id)),
  );
  return { all: async () => (await loadIfNeeded())?.all() ?? [] };
}
