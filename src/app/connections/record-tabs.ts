import * as v from "valibot";
import * as vscode from "vscode";
import { toast } from "../../control";
import { parseJson } from "../../core/json";
import { causeOf } from "../../protocol/connection-status";
import { latestRecordsSchema } from "../../protocol/records";
import type { Connections } from "./connections";
import { layOutJson } from "./json-layout";
import { withCancellableProgress } from "./prompts";
import { fieldsOf, tabAddress } from "./tab-address";

export const RECORDS_SCHEME = "signalbox-records";

/** Read-only tabs of a topic's latest records. */
export class RecordTabs implements vscode.TextDocumentContentProvider {
  readonly #changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.#changed.event;
  /** The text that the command has read, by its tab's address, until VS Code asks for it. */
  readonly #pending = new Map<string, string>();

  constructor(private readonly connections: Pick<Connections, "statusFrom" | "callForText">) {}

  async openLatest(connection: string, topic: string): Promise<void> {
    const text = await withCancellableProgress(
      `Reading the latest records of "${topic}"`,
      (signal) => this.#read(connection, topic, signal),
    );
    if (text === undefined) return;
    const { records, warnings } = v.parse(latestRecordsSchema, parseJson(text));
    const [warning] = warnings;
    if (warning) toast("warning", `Not all of "${topic}" could be read. ${warning}`);
    else if (records.length === 0) toast("info", `The topic "${topic}" is empty.`);

    const uri = tabAddress(RECORDS_SCHEME, `${topic}.records.json`, [connection, topic]);
    const address = uri.toString();
    const isOpen = vscode.workspace.textDocuments.some((open) => open.uri.toString() === address);
    // An empty topic gets no new tab, but an open one must not go on showing the old records.
    if (records.length === 0 && !isOpen) return;
    this.#pending.set(address, text);
    if (isOpen) this.#changed.fire(uri);
    if (records.length > 0) await vscode.window.showTextDocument(uri);
  }

  /** A tab that is reopened from the history reads its records afresh. */
  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const [connection = "", topic = ""] = fieldsOf(uri);
    const text = this.#pending.get(uri.toString()) ?? (await this.#read(connection, topic));
    this.#pending.delete(uri.toString());
    return layOutJson(text);
  }

  async #read(connection: string, topic: string, signal?: AbortSignal): Promise<string> {
    const id = await this.#clusterId(connection, signal);
    return this.connections.callForText("latestRecords", { connection, id, name: topic, signal });
  }

  async #clusterId(id: string, signal?: AbortSignal): Promise<string> {
    const statusBy = async (operation: "readConnection" | "checkConnection") =>
      (await this.connections.statusFrom(operation, { id, signal })).kafka_cluster;
    let status = await statusBy("readConnection");
    // Just after a start, the first check has not yet learnt the cluster's id.
    if (status?.state === "ATTEMPTING") status = await statusBy("checkConnection");
    if (status?.cluster_id) return status.cluster_id;
    throw new Error(`Kafka is not connected. ${(status && causeOf(status)) ?? ""}`);
  }
}
