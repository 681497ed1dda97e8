// The address of a read-only tab. It names what the tab shows, so the text can be fetched again.
import * as vscode from "vscode";

export function tabAddress(scheme: string, fileName: string, fields: (string | number)[]) {
  return vscode.Uri.from({
    scheme,
    path: `/${fileName.replace(/[/\\]/g, "_")}`,
    query: fields.map(encodeURIComponent).join("/"),
  });
}

export function fieldsOf({ query }: vscode.Uri): string[] {
  return query.split("/").map(decodeURIComponent);
}
