import { dirname, resolve } from "node:path";
import * as vscode from "vscode";
import type { Imported } from "../../protocol/import/import";
import { MAX_BODY_BYTES } from "../../protocol/routes";
import { pick } from "./prompts";
import { fromPropertiesFile } from "./properties-file";

export const IMPORT_TITLE = "Import Connection";

/**
 * Asks where the properties are, and reads them here: the sidecar's reply would mask the secrets that
 * must be stored. Gives `undefined` if the user cancels, and rejects with what is wrong.
 */
export async function askForImport(): Promise<Imported | undefined> {
  const source = await pick(
    { title: IMPORT_TITLE, step: 1 },
    "Where are the client's properties?",
    [
      {
        value: "file",
        label: "File",
        detail: "A Java or librdkafka client's, such as client.properties",
      },
      { value: "clipboard", label: "Clipboard", detail: "A snippet that you have copied" },
    ],
  );
  if (source === "clipboard") {
    const text = await vscode.env.clipboard.readText();
    refuseIfLarge("The clipboard's text", Buffer.byteLength(text));
    return read(text);
  }
  if (source !== "file") return undefined;
  const [file] =
    (await vscode.window.showOpenDialog({ title: IMPORT_TITLE, openLabel: "Import" })) ?? [];
  if (!file) return undefined;
  refuseIfLarge("The file", (await vscode.workspace.fs.stat(file)).size);
  const text = fromPropertiesFile(await vscode.workspace.fs.readFile(file));
  return read(text, (path) => (path.startsWith("~") ? path : resolve(dirname(file.fsPath), path)));
}

function refuseIfLarge(what: string, bytes: number): void {
  if (bytes > MAX_BODY_BYTES) throw new Error(`${what} is larger than 1 MiB.`);
}

async function read(text: string, locate?: (path: string) => string): Promise<Imported> {
  const { importProperties } = await import("../../protocol/import/import");
  const parsed = importProperties(text, { locate });
  if (parsed.ok) return parsed.value;
  throw new Error(parsed.problems.map(({ detail }) => detail).join(" "));
}
