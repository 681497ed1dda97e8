import * as v from "valibot";
import * as vscode from "vscode";
import { toast } from "../../control";
import { messageOf } from "../../core/log";
import { joinSentences, plainText } from "../../core/text";
import { clientConfigSchema, type PartName } from "../../protocol/connection-status";
import type { SignalboxControl } from "../signalbox-control";
import { changeCommands } from "./change-commands";
import type { Connections, KnownConnection } from "./connections";
import type { CommandTarget } from "./listed-rows";
import { type Browser, type Listings, subjects, topics } from "./listings";
import { withCancellableProgress } from "./prompts";
import { toPropertiesFile } from "./properties-file";
import type { RecordTabs } from "./record-tabs";
import type { SchemaTabs } from "./schema-tabs";
import { allConnected, describeConnection, describeParts } from "./wording";

interface CommandServices {
  control: Pick<SignalboxControl, "isEnabled">;
  connections: Connections;
  listings: Listings;
  schemaTabs: SchemaTabs;
  recordTabs: RecordTabs;
}

export type ConnectionCommand = keyof ReturnType<typeof connectionCommands>;

export function connectionCommands(services: CommandServices) {
  const { control, connections, listings, schemaTabs, recordTabs } = services;
  const changes = changeCommands(control, connections);

  async function testConnection({ id, name, problem }: KnownConnection): Promise<void> {
    if (problem) return toast("warning", `"${name}" cannot be tested. ${problem}`);
    const status = await withCancellableProgress(`Testing "${name}"`, (signal) =>
      connections.statusFrom("checkConnection", { id, signal }),
    );
    if (!status) return;
    listings.refresh();
    const result = `"${name}": ${joinSentences(describeParts(status))}`;
    if (allConnected(status)) return toast("info", result);
    // A toast with a button shows its whole text.
    toast("warning", result, {
      "Edit Connection": () => vscode.commands.executeCommand("signalbox.editConnection", { id }),
    });
  }

  async function copyProperties({ id, name }: KnownConnection): Promise<void> {
    const config = v.parse(clientConfigSchema, await connections.call("clientConfig", { id }));
    const text = toPropertiesFile(config);
    if (!text) return toast("info", `"${name}" has no broker or registry address for a client.`);
    await vscode.env.clipboard.writeText(text);
    toast("info", `Copied the client properties of "${name}". Secrets are masked.`);
  }

  async function openSchema(connection: KnownConnection, target?: CommandTarget): Promise<void> {
    const subject =
      target?.subject ?? (await listings.pick(connection, subjects, "open its schema"));
    if (subject !== undefined) await schemaTabs.openLatest(connection.id, subject);
  }

  async function viewRecords(connection: KnownConnection, target?: CommandTarget): Promise<void> {
    const topic = target?.topic ?? (await askForTopic(connection));
    if (topic) await recordTabs.openLatest(connection.id, topic);
  }

  /** Topics can be listed only while the Topic Browser is on. */
  async function askForTopic(connection: KnownConnection): Promise<string | undefined> {
    if (control.isEnabled(topics.feature)) {
      return listings.pick(connection, topics, "view its latest records");
    }
    const title = plainText(connection.name);
    return (await vscode.window.showInputBox({ title, prompt: "The topic's name" }))?.trim();
  }

  /**
   * The tree passes its row. From the palette, the user picks.
   * @param part what a connection must have, to be offered
   */
  function onConnection(
    act: (connection: KnownConnection, target?: CommandTarget) => Promise<void>,
    part?: PartName,
  ) {
    return async (target?: CommandTarget) => {
      await connections.store.records.loaded;
      const all = connections.all();
      const named = all.find(({ id }) => id === (target?.connectionId ?? target?.id));
      const candidates = all.filter(({ status }) => !part || status?.[part]);
      const chosen = named ?? (await pickConnection(candidates));
      if (!chosen) return;
      // VS Code's own report would make links of whatever a server has put in the message.
      await act(chosen, named && target).catch((error: unknown) =>
        toast("error", messageOf(error)),
      );
    };
  }

  function browse(browser: Browser) {
    const act = async (connection: KnownConnection) =>
      copyName(await listings.pick(connection, browser, "copy its name"));
    return onConnection(act, browser.part);
  }

  return {
    addConnection: changes.add,
    importConnection: changes.importOne,
    editConnection: onConnection(changes.edit),
    deleteConnection: onConnection(changes.remove),
    testConnection: onConnection(testConnection),
    refreshConnections: () => listings.refresh(),
    copyClientProperties: onConnection(copyProperties),
    copyName: (target?: CommandTarget) => copyName(target?.topic ?? target?.subject),
    browseTopics: browse(topics),
    browseSubjects: browse(subjects),
    openSchema: onConnection(openSchema, subjects.part),
    viewLatestRecords: onConnection(viewRecords, topics.part),
  };
}

async function copyName(name: string | undefined): Promise<void> {
  if (name === undefined) return;
  await vscode.env.clipboard.writeText(name);
  toast("info", `Copied the name "${name}".`);
}

async function pickConnection(candidates: KnownConnection[]): Promise<KnownConnection | undefined> {
  if (candidates.length === 0) {
    toast("info", "There is no connection for this command yet.", {
      "Add Connection": () => vscode.commands.executeCommand("signalbox.addConnection"),
    });
    return undefined;
  }
  const items = candidates.map((connection) => ({
    label: plainText(connection.name),
    description: plainText(describeConnection(connection)),
    connection,
  }));
  const options = { placeHolder: "Which connection?", matchOnDescription: true };
  return (await vscode.window.showQuickPick(items, options))?.connection;
}
