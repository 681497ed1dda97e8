import * as vscode from "vscode";

export function activate() {
  const greeting = vscode.extensions.getExtension("test.shapes").exports.greet();
  vscode.commands.registerCommand("dependent.ask", () => greeting);
}
