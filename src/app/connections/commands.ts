import { randomUUID } from "node:crypto";
import * as v from "valibot";
import * as vscode from "vscode";
import type { ConnectionGates } from "../../catalog";
import { toast } from "../../control";
import { messageOf } from "../../core/log";
import { plainText } from "../../core/text";
import type { ConnectionType } from "../../protocol/connection-spec";
import { clientConfigSchema, type PartName, statusSchema } from "../../protocol/connection-status";
import type { Operation } from "../../protocol/routes";
import { maskSecrets, revealSecrets } from "../../protocol/secret";
import type { CallOptions } from "../sidecar/client";
import type { Sidecar } from "../sidecar/sidecar";
import type { SignalboxControl } from "../signalbox-control";
import { answersFrom } from "./answers";
import type { Connections, KnownConnection } from "./connections";
import { runFlow } from "./flow";
import { askForImport, IMPORT_TITLE } from "./import";
import { type Browser, type Listings, subjects, topics } from "./listings";
import { withCancellableProgress } from "./prompts";
import { toPropertiesFile } from "./properties-file";
import type { SchemaTabs } from "./schema-tabs";
import { allConnected, describeIgnored, describeParts, describeType } from "./wording";

interface Needs {
  control: Pick<SignalboxControl, "isEnabled">;
  sidecar: Sidecar;
  connections: Connections;
  listings: Listings;
  schemas: SchemaTabs;
  gates: ConnectionGates;
}

export interface TreeRow {
  id: string;
  subject?: string;
}

const checked = v.object({ status: statusSchema });

export type ConnectionCommand = keyof ReturnType<typeof connectionCommands>;

export function connectionCommands({
  control,
  sidecar,
  connections,
  listings,
  schemas,
  gates,
}: Needs) {
  const { store } = connections;

  async function call(operation: Operation, options: CallOptions): Promise<unknown> {
    const client = await sidecar.ready();
    await connections.sync();
    return client.call(operation, options);
  }

  const test = async (body: unknown, signal: AbortSignal) =>
    v.parse(checked, await call("createConnection", { query: "dry_run=true", body, signal }))
      .status;

  function add(): Promise<void> {
    const types = (["DIRECT", "LOCAL", "CCLOUD"] as const).filter((type: ConnectionType) => {
      const gate = gates[type];
      return !gate || control.isEnabled(gate);
    });
    const id = randomUUID();
    return runFlow({ title: "Add Connection", types, test, save: (spec) => store.save(id, spec) });
  }

  async function importOne(): Promise<void> {
    const imported = await askForImport().catch((error: unknown) =>
      // A toast with a button shows its whole text, and the cure comes last.
      toast("error", `Nothing was imported. ${messageOf(error)}`, { "Try Again": importOne }),
    );
    if (!imported) return;
    await runFlow({
      title: IMPORT_TITLE,
      answers: answersFrom(maskSecrets(imported.spec)),
      secrets: revealSecrets(imported.spec),
      asksOnlyName: true,
      test,
      async save(spec) {
        await store.save(randomUUID(), spec);
        toast("info", `Imported "${spec.name}". ${describeIgnored(imported.ignored)}`, {
          "Show Connections": () => vscode.commands.executeCommand("signalbox.connections.focus"),
        });
      },
    });
  }

  async function edit(connection: KnownConnection): Promise<void> {
    await runFlow({
      title: `Edit "${connection.name}"`,
      answers: answersFrom(connection.spec),
      secrets: await store.secretsOf(connection),
      test,
      save: (spec) => store.save(connection.id, spec),
    });
  }

  async function check({ id, name, problem }: KnownConnection): Promise<void> {
    if (problem) return toast("warning", `"${name}" cannot be tested. ${problem}`);
    const reply = await withCancellableProgress(`Testing "${name}"`, (signal) =>
      call("checkConnection", { id, signal }),
    );
    if (!reply) return;
    const { status } = v.parse(checked, reply);
    listings.refresh();
    toast(
      allConnected(status) ? "info" : "warning",
      `"${name}": ${describeParts(status).join("; ")}`,
    );
  }

  async function remove({ id, name }: KnownConnection): Promise<void> {
    const question = plainText(`Delete the connection "${name}"?`);
    const detail = "Its stored credentials are deleted too.";
    const answer = await vscode.window.showWarningMessage(
      question,
      { modal: true, detail },
      "Delete",
    );
    if (answer) await store.delete(id);
  }

  async function copyProperties({ id, name }: KnownConnection): Promise<void> {
    const text = toPropertiesFile(v.parse(clientConfigSchema, await call("clientConfig", { id })));
    if (!text) return toast("info", `"${name}" has no broker or registry address for a client.`);
    await vscode.env.clipboard.writeText(text);
    toast("info", `Copied the client properties of "${name}". Secrets are masked.`);
  }

  async function openSchema(connection: KnownConnection, row?: TreeRow): Promise<void> {
    const subject = row?.subject ?? (await listings.pick(connection, subjects, "open its schema"));
    if (subject !== undefined) await schemas.openLatest(connection.id, subject);
  }

  /** The tree passes its row. From the palette, the user picks. */
  const onConnection =
    (
      act: (connection: KnownConnection, row?: TreeRow) => Promise<void>,
      fits = (_: KnownConnection) => true,
    ) =>
    async (row?: TreeRow) => {
      await store.records.loaded;
      const all = connections.all();
      const chosen = all.find(({ id }) => id === row?.id) ?? (await choose(all.filter(fits)));
      // Not left to VS Code, which would make links of whatever a server has put in the message.
      if (chosen)
        await act(chosen, row).catch((error: unknown) => toast("error", messageOf(error)));
    };

  const has = (part: PartName) => (connection: KnownConnection) =>
    connection.status?.[part] !== undefined;

  const browse = (browser: Browser) =>
    onConnection(async (connection) => {
      const name = await listings.pick(connection, browser, "copy its name");
      if (name !== undefined) await vscode.env.clipboard.writeText(name);
    }, has(browser.part));

  return {
    addConnection: add,
    importConnection: importOne,
    editConnection: onConnection(edit),
    testConnection: onConnection(check),
    deleteConnection: onConnection(remove),
    copyClientProperties: onConnection(copyProperties),
    browseTopics: browse(topics),
    browseSubjects: browse(subjects),
    openSchema: onConnection(openSchema, has(subjects.part)),
  };
}

async function choose(candidates: KnownConnection[]): Promise<KnownConnection | undefined> {
  if (candidates.length === 0) {
    toast("info", "There is no connection for this command yet.", {
      "Add Connection": () => vscode.commands.executeCommand("signalbox.addConnection"),
    });
    return undefined;
  }
  const items = candidates.map((connection) => ({
    label: plainText(connection.name),
    description: describeType(connection.type),
    connection,
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Which connection?" }))
    ?.connection;
}
