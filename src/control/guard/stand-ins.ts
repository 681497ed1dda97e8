import * as vscode from "vscode";
import type { Disposable } from "../../core/events";
import { messageOf } from "../../core/log";
import { type Contributions, otherExtensions } from "./manifest";
import { freeOwnCommands } from "./own-commands";
import { warnOfBackup } from "./prompts";
import type { StartedControl } from "./safe-start";
import { isUnsavedIn, notebookTabs } from "./tabs";

/** VS Code may hold back a tree's message for 200 ms, and drops it if the tree is disposed first. */
const TREE_MESSAGE_MS = 250;

/** What answers in a disabled extension's place: its commands, views and custom editors. */
export class StandIns {
  /** VS Code fills a webview once, so only a reload gives these back to the extension. */
  readonly #webviews = new Set<vscode.Webview>();
  readonly #trees = new Map<string, vscode.TreeView<never>>();
  readonly #registrations = new Map<string, Disposable>();
  #hasRefusedTab = false;
  #hasStoodIn = false;

  constructor(
    private readonly contributions: Contributions,
    private readonly started: Pick<StartedControl, "control" | "extension" | "log">,
    private readonly onCommand: (id: string, args: unknown[]) => unknown,
  ) {}

  get needsReload(): boolean {
    if (this.#webviews.size > 0 || this.#hasRefusedTab) return true;
    // A notebook that could not be opened goes on showing VS Code's error.
    return this.#hasStoodIn && notebookTabs(this.contributions.notebooks).length > 0;
  }

  /** Adds each stand-in whose id is free. Call it again when more may have come free. */
  async add(): Promise<void> {
    const { contributions } = this;
    const { extension } = this.started;
    this.#hasStoodIn = true;
    // Disposing a tree is asynchronous, and would also remove a stand-in made before this round trip.
    const { registered, others } = await listCommandsAndExtensions(extension.id);
    for (const id of freeOwnCommands(contributions, extension.prefix, others, registered)) {
      this.#register(`command ${id}`, () =>
        vscode.commands.registerCommand(id, (...args: unknown[]) => this.onCommand(id, args)),
      );
    }
    for (const id of contributions.treeViews) {
      this.#register(`view ${id}`, () => this.#createTree(id));
    }
    for (const id of contributions.webviewViews) {
      this.#register(`view ${id}`, () =>
        vscode.window.registerWebviewViewProvider(id, {
          resolveWebviewView: (view) => this.#fill(view),
        }),
      );
    }
    for (const viewType of contributions.webviewPanels) {
      this.#register(`panel ${viewType}`, () =>
        vscode.window.registerWebviewPanelSerializer(viewType, {
          deserializeWebviewPanel: (panel) => Promise.resolve(this.#fill(panel)),
        }),
      );
    }
    for (const viewType of contributions.customEditors) {
      this.#register(`editor ${viewType}`, () => this.#registerEditor(viewType));
    }
    for (const tree of this.#trees.values()) tree.message = this.#text();
    this.#updateWebviews();
  }

  /** Resolves when the extension can register its own commands and views. */
  async remove(): Promise<void> {
    this.#updateWebviews();
    const trees = [...this.#trees.values()];
    this.#trees.clear();
    if (trees.length > 0) {
      // A message outlives its tree, and would hide the extension's welcome text.
      for (const tree of trees) tree.message = undefined;
      await new Promise((resolve) => setTimeout(resolve, TREE_MESSAGE_MS));
    }
    await this.dispose();
  }

  async dispose(): Promise<void> {
    const registrations = [...this.#registrations.values()];
    this.#registrations.clear();
    await Promise.all(registrations.map((registration) => registration.dispose()));
  }

  #register(name: string, register: () => Disposable): void {
    if (this.#registrations.has(name)) return;
    try {
      this.#registrations.set(name, register());
    } catch (error) {
      this.started.log.debug(`The ${name} gets no stand-in: ${messageOf(error)}`);
    }
  }

  #createTree(id: string): Disposable {
    const tree = vscode.window.createTreeView<never>(id, {
      treeDataProvider: { getChildren: () => [], getTreeItem: (item) => item },
    });
    this.#trees.set(id, tree);
    return tree;
  }

  #registerEditor(viewType: string): Disposable {
    const provider: vscode.CustomReadonlyEditorProvider = {
      openCustomDocument: (uri, { backupId }) => {
        const hasChanges = backupId !== undefined || isUnsavedIn(viewType, uri);
        if (!hasChanges) return { uri, dispose: () => undefined };
        // A tab that opens without its changes counts as saved, and VS Code then drops its backup.
        this.#hasRefusedTab = true;
        warnOfBackup(uri, this.started.extension.name);
        throw new Error(this.#text());
      },
      resolveCustomEditor: (_, panel) => this.#fill(panel),
    };
    return vscode.window.registerCustomEditorProvider(viewType, provider, {
      supportsMultipleEditorsPerDocument: true,
    });
  }

  #fill(holder: vscode.WebviewView | vscode.WebviewPanel): void {
    const { webview } = holder;
    webview.html = page(this.#text());
    this.#webviews.add(webview);
    holder.onDidDispose(() => this.#webviews.delete(webview));
  }

  #updateWebviews(): void {
    for (const webview of this.#webviews) webview.html = page(this.#text());
  }

  #text(): string {
    const { name, version } = this.started.extension;
    if (this.started.control.state !== "disabled") {
      return `${name} is enabled again. Reload the window to see it here.`;
    }
    return `${name} ${version} is disabled, so it can show nothing here. Its item in the status bar says why.`;
  }
}

async function listCommandsAndExtensions(ownId: string) {
  try {
    return { registered: await vscode.commands.getCommands(), others: otherExtensions(ownId) };
  } catch {
    // An author's mock of `vscode` may list neither commands nor extensions.
    return { registered: [], others: [] };
  }
}

function page(text: string): string {
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'">`;
  return `<!DOCTYPE html><html lang="en"><head>${policy}</head><body><p>${escaped}</p></body></html>`;
}
