import * as vscode from "vscode";
import { messageOf } from "../../core/log";
import { joinSentences, plainText, shorten, wrapLines } from "../../core/text";
import { showText } from "./show-text";

/** Buttons by label. A button that is `undefined` is left out. */
export type Actions = Record<string, (() => unknown) | undefined>;

/** VS Code shows no toast at all if it is too tall for the window. */
const MAX_CHARACTERS = 400;

/**
 * The only way that a notification is shown, so that no text can become a link or an icon. A long
 * text is cut, and gets a button that opens all of it.
 * @param ending a last sentence that is never cut
 */
export function toast(
  severity: "info" | "warning" | "error",
  text: string,
  actions: Actions = {},
  ending = "",
): void {
  const show = {
    info: vscode.window.showInformationMessage,
    warning: vscode.window.showWarningMessage,
    error: vscode.window.showErrorMessage,
  }[severity];
  const shortText = shorten(text, MAX_CHARACTERS);
  const buttons = { ...actions };
  async function showAll(): Promise<void> {
    await showText("Notification", wrapLines(joinSentences([text, ending])));
    // Any click closes a toast, and the reader still has to choose among its buttons.
    const hasButtons = Object.values(actions).some(Boolean);
    if (hasButtons) toast(severity, shortText, actions, ending);
  }
  if (shortText !== text) buttons["Show All"] = showAll;

  const labels = Object.keys(buttons).filter((label) => buttons[label]);
  Promise.resolve(show(plainText(joinSentences([shortText, ending])), ...labels))
    .then((label) => label && buttons[label]?.())
    .catch((error: unknown) => {
      if (!isCancellation(error)) toast("error", messageOf(error));
    });
}

/** A closing window cancels whatever was waiting on it, and so does a user who declines a prompt. */
export function isCancellation(error: unknown): boolean {
  return error instanceof Error && error.name === "Canceled";
}
