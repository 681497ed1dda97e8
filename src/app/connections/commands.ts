import { randomUUID } from "node:crypto";
import * as v from "valibot";
import * as vscode from "vscode";
import type { ConnectionGates } from "../../catalog";
import { toast } from "../../control";
import { messageOf } from "../../core/log";
import { plainText } from "../../core/text";
import type { ConnectionType } from "../../protocol/connection-spec";
import { clientConfigSchema, statusSchema } from "../../protocol/connection-status";
import type { Operation } from "../../protocol/routes";
import type { CallOptions } from "../sidecar/client";
import type { Sidecar } from "../sidecar/sidecar";
import type { SignalboxControl } from "../signalbox-control";
import { answersFrom } from "./answers";
import type { Connections, KnownConnection } from "./connections";
import { runFlow } from "./flow";
import { browsers, type Listings } from "./listings";
import { withCancellableProgress } from "./prompts";
import { toPropertiesFile } from "./properties-file";
import { allConnected, describeParts, describeType } from "./wording";

interface Needs {
  control: Pick<SignalboxControl, "command" | "isEnabled">;
  sidecar: Sidecar;
  connections: Connections;
  listings: Listings;
  gates: ConnectionGates;
}

const checked = v.object({ status: statusSchema });

export function registerConnectionCommands({
  control,
  sidecar,
  connections,
  listings,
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

  /** The tree passes its row. From the palette, the user picks. */
  const onConnection =
    (act: (connection: KnownConnection) => Promise<void>, fits = (_: KnownConnection) => true) =>
    async (row?: { id: string }) => {
      await store.records.loaded;
      const all = connections.all();
      const chosen = all.find(({ id }) => id === row?.id) ?? (await choose(all.filter(fits)));
      // Not left to VS Code, which would make links of whatever a server has put in the message.
      if (chosen) await act(chosen).catch((error: unknown) => toast("error", messageOf(error)));
    };

  control.command("signalbox.addConnection", add);
  control.command("signalbox.editConnection", onConnection(edit));
  control.command("signalbox.testConnection", onConnection(check));
  control.command("signalbox.deleteConnection", onConnection(remove));
  control.command("signalbox.copyClientProperties", onConnection(copyProperties));
  for (const browser of browsers) {
    const browse = onConnection(
      (connection) => listings.browse(connection, browser),
      ({ status }) => status?.[browser.part] !== undefined,
    );
    control.command(browser.command, browse, browser.feature);
  }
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
