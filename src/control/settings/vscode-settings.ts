import * as vscode from "vscode";
import type { SettingsStore } from "./settings-store";

export function vscodeSettings(prefix: string): SettingsStore {
  const section = () => vscode.workspace.getConfiguration(prefix);
  return {
    read(key) {
      const found = section().inspect(key);
      const workspace = vscode.workspace.isTrusted ? found?.workspaceValue : undefined;
      return { user: found?.globalValue, workspace };
    },
    write: (key, value) => section().update(key, value, vscode.ConfigurationTarget.Global),
    onDidChange: (listener) =>
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration(prefix)) listener();
      }),
  };
}
