import * as vscode from "vscode";
import { isRecord, valueAt } from "../../core/json";

/** What a package.json promises the editor. Whatever is malformed is left out. */
export interface Contributions {
  name: string;
  /** Those in `contributes.commands` and in activation events. */
  declaredCommands: string[];
  /** Those that key bindings and links run. */
  usedCommands: string[];
  treeViews: string[];
  webviewViews: string[];
  webviewPanels: string[];
  customEditors: string[];
  notebooks: string[];
  fileSystems: string[];
}

export function readContributions(manifest: unknown): Contributions {
  const contributes = valueAt(manifest, "contributes");
  const events = textsIn(valueAt(manifest, "activationEvents"));
  const activatedBy = (kind: string) =>
    events.filter((event) => event.startsWith(kind)).map((event) => event.slice(kind.length));
  const contributed = (point: string, field: string) =>
    fieldOfEach(valueAt(contributes, point), field);

  const containers = valueAt(contributes, "views");
  const views: unknown[] = isRecord(containers) ? Object.values(containers).flat() : [];
  const webviews = views.filter((view) => valueAt(view, "type") === "webview");
  const trees = views.filter((view) => !webviews.includes(view));
  // A binding whose command begins with a dash removes another binding.
  const bound = contributed("keybindings", "command").filter((id) => !id.startsWith("-"));
  const linked = contributed("viewsWelcome", "contents").flatMap(linkedCommands);

  return {
    name: textsIn(valueAt(manifest, "name"))[0] ?? "",
    declaredCommands: [...contributed("commands", "command"), ...activatedBy("onCommand:")],
    usedCommands: [...bound, ...linked],
    treeViews: fieldOfEach(trees, "id"),
    webviewViews: fieldOfEach(webviews, "id"),
    webviewPanels: activatedBy("onWebviewPanel:"),
    customEditors: contributed("customEditors", "viewType"),
    notebooks: contributed("notebooks", "type"),
    fileSystems: activatedBy("onFileSystem:"),
  };
}

export function otherExtensions(ownId: string): Contributions[] {
  const others = vscode.extensions.all.filter(({ id }) => id !== ownId);
  return others.map(({ packageJSON }) => readContributions(packageJSON));
}

/** VS Code takes a single entry in place of a list. */
function fieldOfEach(entries: unknown, field: string): string[] {
  return textsIn([entries].flat().map((entry) => valueAt(entry, field)));
}

function textsIn(values: unknown): string[] {
  const all: unknown[] = [values].flat();
  return all.filter((value): value is string => typeof value === "string" && value !== "");
}

function linkedCommands(markdown: string): string[] {
  return markdown.match(/(?<=\]\(command:)[^\s?)]+/g) ?? [];
}
