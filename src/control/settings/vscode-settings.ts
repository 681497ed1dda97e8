import * as vscode from "vscode";
import type { SettingsStore } from "./settings-store";

export function vscodeSettings(prefix: string): SettingsStore {
  // Slow to get, so it is kept until any setting changes.
  let kept: vscode.WorkspaceConfiguration | undefined;
  const section = () => (kept ??= vscode.workspace.getConfiguration(prefix));
  return {
    read(key) {
      // Most are not set, and this is much the cheaper way to find that out.
      const found = section().get(key) === undefined ? undefined : section().inspect(key);
      const workspace = vscode.workspace.isTrusted ? found?.workspaceValue : undefined;
      return { user: found?.globalValue, workspace };
    },
    write: (key, value) => section().update(key, value, vscode.ConfigurationTarget.Global),
    onDidChange: (listener) =>
      vscode.workspace.onDidChangeConfiguration((change) => {
        kept = undefined;
        if (change.affectsConfiguration(prefix)) listener();
      }),
  };
}
