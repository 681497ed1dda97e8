import * as vscode from "vscode";
import type { SettingsStore } from "./settings-store";

export function vscodeSettings(prefix: string): SettingsStore {
  const section = () => vscode.workspace.getConfiguration(prefix);
  return {
    snapshot() {
      const settings = section();
      return (key) => {
        // Most are not set, and this is much the cheaper way to find that out.
        const found = settings.get(key) === undefined ? undefined : settings.inspect(key);
        const workspace = vscode.workspace.isTrusted ? found?.workspaceValue : undefined;
        return { user: found?.globalValue, workspace };
      };
    },
    write: (key, value) => section().update(key, value, vscode.ConfigurationTarget.Global),
    onDidChange: (listener) =>
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration(prefix)) listener();
      }),
  };
}
