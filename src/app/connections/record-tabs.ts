import * as v from "valibot";
import * as vscode from "vscode";
import { toast } from "../../control";
import { parseJson } from "../../core/json";
import { causeOf } from "../../protocol/connection-status";
import { latestRecordsSchema } from "../../protocol/records";
import type { Connections } from "./connections";
import { layOutJson } from "./json-layout";
import { withCancellableProgress } from "./prompts";
import { RECORDS_SCHEME } from "./schemes";

/** Read-only tabs of a topic's latest records. A tab that a reload restores reads them afresh. */
export class RecordTabs {
  /** The text that the command has read, by its tab's address, until VS Code asks for it. */
  readonly #unshown = new Map<string, string>();

  /** @param reloadTab makes VS Code ask for an open tab's text again */
  constructor(
    private readonly connections: Pick<Connections, "statusFrom" | "callForText">,
    private readonly reloadTab: (uri: vscode.Uri) => void,
  ) {}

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

    const uri = vscode.Uri.from({
      scheme: RECORDS_SCHEME,
      path: `/${topic}.records.json`,
      query: [connection, topic].map(encodeURIComponent).join("/"),
    });
    const address = uri.toString();
    const isOpen = vscode.workspace.textDocuments.some((open) => open.uri.toString() === address);
    if (records.length === 0 && !isOpen) return;
    this.#unshown.set(address, text);
    if (isOpen) this.reloadTab(uri);
    if (records.length > 0) await vscode.window.showTextDocument(uri);
  }

  async textAt(uri: vscode.Uri): Promise<string> {
    const [connection = "", topic = ""] = uri.query.split("/").map(decodeURIComponent);
    const text = this.#unshown.get(uri.toString()) ?? (await this.#read(connection, topic));
    this.#unshown.delete(uri.toString());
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
