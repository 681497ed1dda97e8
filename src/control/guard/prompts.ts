import type * as vscode from "vscode";
import { toast } from "../notices";
import { reloadWindow } from "../notices/reload";

/** A sentence and a button for the end of a notice. */
export function reloadTo(purpose: string) {
  return {
    sentence: `Reload the window to ${purpose}.`,
    actions: { "Reload Window": reloadWindow },
  };
}

/** A sentence for the end of a notice. It offers no reload, after which nothing could save. */
export function saveFirst(tabs: vscode.Tab[]) {
  const [first, second] = tabs;
  const what = first && !second ? first.label : `${tabs.length} tabs`;
  return {
    sentence: `Save your changes to ${what}. It keeps running until then.`,
  };
}

export function offerRestart(name: string): void {
  const { sentence, actions } = reloadTo("start it");
  toast("info", `${name} is enabled again. ${sentence}`, actions);
}

/** The tab of a file that a stand-in refuses shows only VS Code's own error, so this says why. */
export function warnOfBackup(file: vscode.Uri, name: string): void {
  const label = file.path.slice(file.path.lastIndexOf("/") + 1);
  const advice = `Leave its tab open, and they will be there when ${name} works again.`;
  // Without a button, VS Code would cut the text to one line.
  toast("warning", `${label} has unsaved changes. ${advice}`, { OK: () => undefined });
}
