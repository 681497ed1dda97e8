import * as vscode from "vscode";
import type { Event } from "../core/events";
import { plainText } from "../core/text";

export type Icon = readonly [codicon: string, color?: string];

/** A tree node as data. Its text is shown as text, wherever it came from. */
export interface Row extends Pick<vscode.TreeItem, "checkboxState" | "contextValue" | "command"> {
  id: string;
  label: string;
  description?: string;
  tooltip?: string;
  icon?: Icon;
  children?: () => Row[] | Promise<Row[]>;
  collapsed?: boolean;
}

export function createRowView(
  viewId: string,
  roots: () => Row[] | Promise<Row[]>,
  onDidChange: Event,
) {
  const changed = new vscode.EventEmitter<void>();
  const view = vscode.window.createTreeView<Row>(viewId, {
    manageCheckboxStateManually: true,
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getChildren: (row) => (row ? row.children?.() : roots()),
      getTreeItem: toTreeItem,
    },
  });
  const refresh = () => changed.fire();
  const owned = vscode.Disposable.from(view, changed, onDidChange(refresh));
  return { view, refresh, dispose: (): void => void owned.dispose() };
}

function toTreeItem(row: Row): vscode.TreeItem {
  const { id, label, description, icon, checkboxState, contextValue, command } = row;
  const tooltip = row.tooltip ?? [label, description].filter(Boolean).join(": ");
  return Object.assign(new vscode.TreeItem(plainText(label)), {
    id,
    description: description && plainText(description),
    tooltip: plainText(tooltip),
    iconPath: icon && new vscode.ThemeIcon(icon[0], icon[1] && new vscode.ThemeColor(icon[1])),
    collapsibleState: collapsibleStateOf(row),
    checkboxState,
    contextValue,
    command,
  });
}

function collapsibleStateOf({ children, collapsed }: Row): vscode.TreeItemCollapsibleState {
  const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
  if (!children) return None;
  return collapsed ? Collapsed : Expanded;
}

export const icons = {
  good: ["pass-filled", "testing.iconPassed"],
  warning: ["warning", "list.warningForeground"],
  bad: ["error", "list.errorForeground"],
  busy: ["loading~spin"],
  idle: ["circle-large-outline"],
  info: ["info"],
} as const satisfies Record<string, Icon>;
