import * as vscode from "vscode";
import { toast } from "../notices";

/** A sentence and a button for the end of a notice. */
export function reloadTo(purpose: string) {
  const reload = () => vscode.commands.executeCommand("workbench.action.reloadWindow");
  return { sentence: `Reload the window to ${purpose}.`, actions: { "Reload Window": reload } };
}

/** A sentence for the end of a notice. It has no button: after a reload, these could not be saved. */
export function saveFirst(tabs: vscode.Tab[]) {
  const what = tabs.length === 1 ? tabs[0]?.label : undefined;
  return { sentence: `Save your changes to ${what ?? `${tabs.length} tabs`}, and it will stop.` };
}

export function offerRestart(name: string): void {
  const { sentence, actions } = reloadTo("start it");
  toast("info", `${name} is enabled again. ${sentence}`, actions);
}

/** In its tab, VS Code shows only an error of its own. */
export function warnOfBackup(file: vscode.Uri, name: string): void {
  const label = file.path.slice(file.path.lastIndexOf("/") + 1);
  const advice = `Leave its tab open, and they will be there when ${name} works again.`;
  toast("warning", `${label} has unsaved changes. ${advice}`);
}
