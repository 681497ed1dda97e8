import * as vscode from "vscode";
import type { Extension, Notices } from "../../control";
import { anyOf, type Disposable } from "../../core/events";
import { noticeText } from "../../core/notices";
import { plainText } from "../../core/text";
import type { Supervisor } from "../sidecar/supervisor";

/** Hidden while all is well. */
export function showStatusBar(
  { name }: Pick<Extension, "name">,
  board: Notices,
  supervisor: Supervisor,
): Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right);
  item.name = name;

  function concern() {
    const { state } = supervisor;
    if (state.kind === "failed") {
      const text = `The sidecar has stopped. ${state.cause}`;
      return { icon: "error", text, command: "signalbox.restartSidecar" };
    }
    const notices = board.undismissed;
    if (notices.length === 0) return undefined;
    const icon = notices.every(({ type }) => type === "info") ? "info" : "warning";
    return { icon, text: notices.map(noticeText).join("\n"), command: "signalbox.showNotices" };
  }

  function render(): void {
    const shown = concern();
    if (!shown) return item.hide();
    item.text = `$(${shown.icon}) ${name}`;
    item.tooltip = plainText(shown.text);
    item.command = shown.command;
    item.show();
  }

  render();
  return vscode.Disposable.from(item, anyOf(board.onDidChange, supervisor.onDidChange)(render));
}
