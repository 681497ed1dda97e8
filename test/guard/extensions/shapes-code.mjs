// An extension with every shape that a kill has to cope with. It knows nothing of Signalbox.
import * as vscode from "vscode";
import { registerDrawings, registerNotes } from "./providers.mjs";
import { report } from "./report.mjs";

void report("loaded");

export async function activate(context) {
  // As in many real extensions, this one is never put in `subscriptions`.
  vscode.commands.registerCommand("shapes.loose", () => "loose");
  const tree = vscode.window.createTreeView("shapes.tree", {
    treeDataProvider: { getChildren: () => [], getTreeItem: (item) => item },
  });
  context.subscriptions.push(
    tree,
    vscode.commands.registerCommand("shapes.hello", () => `hello from ${context.extension.id}`),
    vscode.commands.registerCommand("shapes.onEnter", () => report("took Enter")),
    vscode.window.registerWebviewViewProvider("shapes.page", {
      resolveWebviewView: ({ webview }) => (webview.html = "<p>The real page</p>"),
    }),
    ...registerDrawings(),
    registerNotes("notes"),
    { dispose: () => report("disposed") },
  );
  await context.globalState.update("lastPath", context.asAbsolutePath("."));
  await report("activating");
  context.subscriptions.push({ dispose: () => report("disposed the late one") });
  return { greet: () => "hello" };
}

export function deactivate() {
  return report("deactivated");
}
