import * as vscode from "vscode";
import type { Disposable } from "../../core/events";
import { plainText } from "../../core/text";
import type { Extension } from "../extension-info";
import { registerIfFree } from "./commands";

/** A toast is soon closed, so the status bar goes on saying that the extension is disabled. */
export function showDisabledItem(extension: Extension, onClick: () => void): Disposable {
  const { id, name, version } = extension;
  const commandId = `_signalbox.showDisabled.${id}`;
  const command = registerIfFree(commandId, onClick);
  // Another control of this extension shows the item already.
  if (!command) return { dispose: () => undefined };

  const text = plainText(`${name} is disabled`);
  const tooltip = plainText(`${name} ${version} is disabled. Select to see why, and what to do.`);
  const item = vscode.window.createStatusBarItem("releaseStatus", vscode.StatusBarAlignment.Right);
  item.name = `${name}: Release Status`;
  item.text = `$(error) ${text}`;
  item.tooltip = tooltip;
  item.accessibilityInformation = { label: tooltip, role: "button" };
  item.backgroundColor = new vscode.ThemeColor("statusBarItem.errorBackground");
  item.command = commandId;
  item.show();
  return {
    dispose() {
      item.dispose();
      command.dispose();
    },
  };
}
