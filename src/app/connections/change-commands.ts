// The commands that change the stored connections.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { connectionGates } from "../../catalog";
import { toast } from "../../control";
import { messageOf } from "../../core/log";
import type { ConnectionSpec } from "../../protocol/connection-spec";
import { maskSecrets, revealSecrets } from "../../protocol/secret";
import type { SignalboxControl } from "../signalbox-control";
import { answersFrom } from "./answers";
import type { Connections, KnownConnection } from "./connections";
import { Flow } from "./flow";
import { Flows } from "./flows";
import { askForImport, IMPORT_TITLE } from "./import";
import { confirm } from "./prompts";
import { hasSecrets } from "./store";
import { describeConnection, describeIgnored, unusedName } from "./wording";

const ADD_TITLE = "Add Connection";

export function changeCommands(
  control: Pick<SignalboxControl, "isEnabled">,
  connections: Connections,
) {
  const { store } = connections;
  const flows = new Flows();

  function test(body: unknown, signal: AbortSignal) {
    return connections.statusFrom("createConnection", { query: "dry_run=true", body, signal });
  }

  /**
   * In a browser, each tab holds its own copy of the secret storage and writes the whole of it. So a
   * write from this tab erases the secrets that another has saved since this one loaded.
   */
  async function mayWriteSecrets(id: string): Promise<boolean> {
    if (vscode.env.uiKind !== vscode.UIKind.Web) return true;
    const atRisk: string[] = [];
    for (const other of connections.all()) {
      if (other.id !== id && (await store.lacksSecrets(other))) atRisk.push(`"${other.name}"`);
    }
    if (atRisk.length === 0) return true;
    return confirm(
      `This can erase the secrets of ${atRisk.join(", ")}.`,
      "This tab does not have them. If another tab saved them, a change here erases them. To keep them, make the change in that tab, or reload this one first.",
      "Go Ahead",
    );
  }

  async function save(id: string, spec: ConnectionSpec): Promise<void> {
    const before = store.records.entries.get(id);
    const writesSecrets = hasSecrets({ spec }) || (before && hasSecrets(before));
    if (writesSecrets && !(await mayWriteSecrets(id))) {
      throw new Error("Saving it in this tab could erase another connection's secrets.");
    }
    await store.save(id, spec);
  }

  function add(): Promise<void> {
    const types = (["DIRECT", "LOCAL", "CCLOUD"] as const).filter((type) => {
      const gate = connectionGates[type];
      return !gate || control.isEnabled(gate);
    });
    const id = randomUUID();
    const options = { title: ADD_TITLE, types, test };
    return flows.run(
      "add",
      ADD_TITLE,
      () => new Flow({ ...options, save: (spec) => save(id, spec) }),
    );
  }

  function importOne(): Promise<void> {
    return flows.run("import", IMPORT_TITLE, beginImport).catch((error: unknown) =>
      // A toast with a button shows its whole text, and the advice comes last.
      toast("error", `Nothing was imported. ${messageOf(error)}`, { "Try Again": importOne }),
    );
  }

  async function beginImport(): Promise<Flow | undefined> {
    const imported = await askForImport();
    if (!imported) return undefined;
    const { spec, ignored, warnings } = imported;
    await store.records.loaded;
    const takenNames = connections.all().map(({ name }) => name);
    return new Flow({
      title: IMPORT_TITLE,
      answers: answersFrom(maskSecrets({ ...spec, name: unusedName(spec.name, takenNames) })),
      secrets: revealSecrets(spec),
      asksOnlyName: true,
      warnings,
      test,
      async save(answered) {
        await save(randomUUID(), answered);
        const sentences = [`Imported "${answered.name}".`, ...warnings, describeIgnored(ignored)];
        toast("info", sentences.join(" "), {
          "Show Connections": () => vscode.commands.executeCommand("signalbox.connections.focus"),
        });
      },
    });
  }

  function edit(connection: KnownConnection): Promise<void> {
    const title = `Edit "${connection.name}"`;
    const begin = async () =>
      new Flow({
        title,
        answers: answersFrom(connection.spec),
        secrets: await store.secretsOf(connection),
        test,
        save: (spec) => saveEdit(connection, spec),
      });
    return flows.run(`edit ${connection.revision}`, title, begin);
  }

  async function saveEdit({ id, name, revision }: KnownConnection, spec: ConnectionSpec) {
    const current = store.records.entries.get(id);
    if (!current) {
      return toast("warning", `"${name}" was deleted while you edited it, so nothing was saved.`, {
        "Add It Again": () => save(id, spec),
      });
    }
    const question = `"${name}" was changed while you edited it.`;
    const detail = "Saving your answers undoes that change.";
    if (current.revision !== revision && !(await confirm(question, detail, "Save Mine"))) {
      throw new Error(question);
    }
    await save(id, spec);
  }

  async function remove(connection: KnownConnection): Promise<void> {
    const question = `Delete the connection "${connection.name}" (${describeConnection(connection)})?`;
    if (!(await confirm(question, "Its stored credentials are deleted too.", "Delete"))) return;
    if (hasSecrets(connection) && !(await mayWriteSecrets(connection.id))) return;
    await store.delete(connection.id);
  }

  return { add, importOne, edit, remove };
}
