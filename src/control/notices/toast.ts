import * as vscode from "vscode";
import { messageOf } from "../../core/log";
import { plainText } from "../../core/text";

/** Buttons by label. A button that is `undefined` is left out. */
export type Actions = Record<string, (() => unknown) | undefined>;

/** The only way that a notification is shown, so that no text can become a link or an icon. */
export function toast(severity: "info" | "warning" | "error", text: string, actions: Actions = {}) {
  const show = {
    info: vscode.window.showInformationMessage,
    warning: vscode.window.showWarningMessage,
    error: vscode.window.showErrorMessage,
  }[severity];
  const labels = Object.keys(actions).filter((label) => actions[label]);
  Promise.resolve(show(plainText(text), ...labels))
    .then((label) => label && actions[label]?.())
    .catch((error: unknown) => {
      // A closing window cancels whatever was waiting on it.
      if (!(error instanceof Error && error.name === "Canceled")) toast("error", messageOf(error));
    });
}
