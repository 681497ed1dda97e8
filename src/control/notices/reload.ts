import * as vscode from "vscode";

export function reloadWindow(): Thenable<unknown> {
  return vscode.commands.executeCommand("workbench.action.reloadWindow");
}
