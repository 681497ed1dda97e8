import * as v from "valibot";
import * as vscode from "vscode";
import type { Connections } from "./connections";
import { layOutJson } from "./json-layout";
import { fieldsOf, tabAddress } from "./tab-address";

export const SCHEMA_SCHEME = "signalbox-schema";

const versionSchema = v.object({
  version: v.number(),
  schema: v.string(),
  schemaType: v.nullish(v.string(), "AVRO"),
});

/** Read-only tabs, each of one version of a subject's schema. */
export class SchemaTabs implements vscode.TextDocumentContentProvider {
  constructor(private readonly connections: Pick<Connections, "call">) {}

  async openLatest(connection: string, subject: string): Promise<void> {
    const { version, schemaType } = await this.#fetch(connection, subject, "latest");
    const fileName = `${subject}.v${version}.${fileEnding(schemaType)}`;
    const uri = tabAddress(SCHEMA_SCHEME, fileName, [connection, subject, version]);
    await vscode.window.showTextDocument(uri);
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const [connection = "", subject = "", version = ""] = fieldsOf(uri);
    return layOutJson((await this.#fetch(connection, subject, version)).schema);
  }

  async #fetch(connection: string, subject: string, version: string) {
    const rest = `/${encodeURIComponent(subject)}/versions/${version}`;
    const parsed = v.safeParse(
      versionSchema,
      await this.connections.call("registrySubjects", { connection, rest }),
    );
    if (!parsed.success) throw new Error("The registry's reply holds no schema.");
    return parsed.output;
  }
}

/** The editor picks the language by this, and so uses whichever Protobuf extension is installed. */
function fileEnding(schemaType: string): string {
  return schemaType === "PROTOBUF" ? "proto" : `${schemaType.toLowerCase()}.json`;
}
