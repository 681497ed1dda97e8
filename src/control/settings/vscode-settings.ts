import * as vscode from "vscode";
import type { SettingsStore } from "./settings-store";

export function vscodeSettings(prefix: string): SettingsStore {
  // The configuration is slow to get, so it is cached until any setting changes.
  let cached: vscode.WorkspaceConfiguration | undefined;
  const section = () => (cached ??= vscode.workspace.getConfiguration(prefix));
  return {
    read(key) {
      // Most settings are not set, and `get` finds that out much faster than `inspect`.
      const found = section().get(key) === undefined ? undefined : section().inspect(key);
      const workspace = vscode.workspace.isTrusted ? found?.workspaceValue : undefined;
      return { user: found?.globalValue, workspace };
    },
    write: (key, value) => section().update(key, value, vscode.ConfigurationTarget.Global),
    onDidChange: (listener) =>
      vscode.workspace.onDidChangeConfiguration((change) => {
        cached = undefined;
        if (change.affectsConfiguration(prefix)) listener();
      }),
  };
}
