import * as v from "valibot";
import * as vscode from "vscode";
import type { Connections } from "./connections";
import { layOutJson } from "./json-layout";
import { SCHEMA_SCHEME } from "./schemes";

const versionSchema = v.object({
  version: v.number(),
  schema: v.string(),
  schemaType: v.nullish(v.string(), "AVRO"),
});

/** Read-only tabs. A tab's address says which version it shows, so it can be fetched again. */
export class SchemaTabs {
  constructor(private readonly connections: Pick<Connections, "call">) {}

  async openLatest(connection: string, subject: string): Promise<void> {
    const { version, schemaType } = await this.#fetch(connection, subject, "latest");
    const uri = vscode.Uri.from({
      scheme: SCHEMA_SCHEME,
      path: `/${subject.replace(/[/\\]/g, "_")}.v${version}.${fileEnding(schemaType)}`,
      query: [connection, subject, version].map(encodeURIComponent).join("/"),
    });
    await vscode.window.showTextDocument(uri);
  }

  async textAt({ query }: vscode.Uri): Promise<string> {
    const [connection = "", subject = "", version = ""] = query.split("/").map(decodeURIComponent);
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
