import * as vscode from "vscode";
import { valueAt } from "../../core/json";
import { type Contributions, otherExtensions } from "./manifest";

const BUILT_IN_SCHEMES = /^(file|untitled|tmp|vscode(-.*)?)$/;

function allTabs(): vscode.Tab[] {
  return vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs);
}

function hasOneOf(tab: vscode.Tab, path: string, values: string[]): boolean {
  return values.some((value) => value === valueAt(tab.input, path));
}

function customEditorTabs(viewTypes: string[]): vscode.Tab[] {
  if (viewTypes.length === 0) return [];
  return allTabs().filter((tab) => hasOneOf(tab, "viewType", viewTypes));
}

export function notebookTabs(notebookTypes: string[]): vscode.Tab[] {
  if (notebookTypes.length === 0) return [];
  return allTabs().filter((tab) => hasOneOf(tab, "notebookType", notebookTypes));
}

/** A tab that was closed, with what it takes to open it again in the same group. */
export interface ClosedEditor {
  input: vscode.TabInputCustom | vscode.TabInputNotebook | vscode.TabInputNotebookDiff;
  viewColumn: vscode.ViewColumn;
  wasActive: boolean;
}

/** Closes the extension's custom editors and notebooks. */
export async function closeEditors(own: Contributions): Promise<ClosedEditor[]> {
  const tabs = [...customEditorTabs(own.customEditors), ...notebookTabs(own.notebooks)];
  if (tabs.length === 0) return [];
  const closed = tabs.map(({ input, group, isActive }) => ({
    input: input as ClosedEditor["input"],
    viewColumn: group.viewColumn,
    wasActive: isActive,
  }));
  await vscode.window.tabGroups.close(tabs, true);
  return closed;
}

/**
 * The keyboard stays where it is, and so does the front tab of each group. A notebook has no
 * stand-in: VS Code says that it cannot open it, and offers to open it as text. A diff stays closed.
 */
export async function reopenEditors(closed: ClosedEditor[]): Promise<void> {
  for (const { input, viewColumn, wasActive } of closed) {
    if (!("uri" in input)) continue;
    const editorId = "viewType" in input ? input.viewType : input.notebookType;
    const options = { viewColumn, background: !wasActive, preserveFocus: true, preview: false };
    await vscode.commands.executeCommand("vscode.openWith", input.uri, editorId, options);
  }
}

export function isUnsavedIn(viewType: string, file: vscode.Uri): boolean {
  return customEditorTabs([viewType]).some(
    ({ isDirty, input }) => isDirty && String(valueAt(input, "uri")) === file.toString(),
  );
}

/** The tabs with changes that could no longer be saved once this extension had stopped. */
export function unsavedTabs(own: Contributions, ownId: string): vscode.Tab[] {
  // A file system need not be in the manifest, so one that nobody claims may be this extension's.
  function mayBeOwnFileSystem(scheme: unknown): boolean {
    if (typeof scheme !== "string") return false;
    if (own.fileSystems.includes(scheme)) return true;
    if (BUILT_IN_SCHEMES.test(scheme)) return false;
    return !otherExtensions(ownId).some(({ fileSystems }) => fileSystems.includes(scheme));
  }
  // A diff editor saves its `modified` side, and a merge editor its `result`.
  const schemesOf = ({ input }: vscode.Tab) =>
    ["uri", "modified", "result"].map((field) => valueAt(input, `${field}.scheme`));

  return allTabs()
    .filter(({ isDirty }) => isDirty)
    .filter(
      (tab) =>
        hasOneOf(tab, "viewType", own.customEditors) ||
        hasOneOf(tab, "notebookType", own.notebooks) ||
        schemesOf(tab).some(mayBeOwnFileSystem),
    );
}
