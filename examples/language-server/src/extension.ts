import { releaseControl } from "signalbox";
import type * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

let running: { dispose(): Promise<void> } | undefined;

// With whileEnabled, a kill and a revival need no reload. The options are in package.json.
export function activate(context: vscode.ExtensionContext) {
  const control = releaseControl(context);
  running = control;
  const server = { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc };

  control.whileEnabled(async (scope) => {
    // A client that has been disposed cannot start again, so each start makes a new one.
    const client = new LanguageClient("Tiny", server, { documentSelector: ["plaintext"] });
    scope.add(client);
    await client.start();
  });
  return control;
}

export function deactivate() {
  return running?.dispose();
}
