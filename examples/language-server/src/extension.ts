import { defineCatalog, releaseControl } from "signalbox";
import type * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

let control: { dispose(): Promise<void> } | undefined;

export function activate(context: vscode.ExtensionContext) {
  const options = { catalog: defineCatalog({}), prefix: "tiny", clientSideId: "your-id" };
  const release = (control = releaseControl(context, options));
  const server = { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc };

  release.whileEnabled(async (scope) => {
    // A new client each time: one that has been disposed cannot start again.
    const client = new LanguageClient("Tiny", server, { documentSelector: ["plaintext"] });
    scope.add(client);
    await client.start();
  });
  return release;
}

export function deactivate() {
  return control?.dispose();
}
