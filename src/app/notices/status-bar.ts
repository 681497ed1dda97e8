import * as vscode from "vscode";
import type { Extension, Notices } from "../../control";
import { anyOf, type Disposable } from "../../core/events";
import { noticeText } from "../../core/notices";
import { plainText, shorten } from "../../core/text";
import type { Supervisor } from "../sidecar/supervisor";

const MAX_TOOLTIP_CHARACTERS = 600;

/** Hidden while all is well. While disabled, the library shows an item of its own. */
export function showStatusBar(
  { name }: Pick<Extension, "name">,
  notices: Notices,
  supervisor: Supervisor,
): Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right);
  item.name = name;

  function content() {
    const { state } = supervisor;
    if (state.kind === "failed") {
      const text = `The sidecar has stopped. ${state.cause}`;
      return { icon: "error", text, command: "signalbox.restartSidecar" };
    }
    const { undismissed } = notices;
    if (undismissed.length === 0) return undefined;
    const icon = undismissed.every(({ type }) => type === "info") ? "info" : "warning";
    return { icon, text: undismissed.map(noticeText).join("\n"), command: "signalbox.showNotices" };
  }

  function render(): void {
    const shown = content();
    if (!shown) return item.hide();
    const tooltip = plainText(shorten(shown.text, MAX_TOOLTIP_CHARACTERS));
    item.text = `$(${shown.icon}) ${name}`;
    item.tooltip = tooltip;
    // Without this, VS Code gives a screen reader the first tooltip for ever.
    item.accessibilityInformation = { label: `${name}: ${tooltip}`, role: "button" };
    item.command = shown.command;
    item.show();
  }

  render();
  return vscode.Disposable.from(item, anyOf(notices.onDidChange, supervisor.onDidChange)(render));
}
