import * as vscode from "vscode";

const SCHEME = "signalbox-text";

/** Opens a read-only tab. Unlike an untitled file, it closes without asking to be saved. */
export async function showText(title: string, text: string): Promise<void> {
  // VS Code would reuse the old text of an address that it has seen.
  const query = String(Math.random());
  const provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: (uri) => (uri.query === query ? text : undefined),
  });
  try {
    await vscode.window.showTextDocument(vscode.Uri.from({ scheme: SCHEME, path: title, query }));
  } finally {
    provider.dispose();
  }
}
