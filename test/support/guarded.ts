import { join } from "node:path";
import { Emitter } from "../../src/core/events";
import { defer, root } from "./cleanup";
import { standInEditor } from "./stand-in-editor";

/** A stand-in window that also has the views, tabs and other extensions that `guard` looks at. */
export function windowWithViews(options = {}) {
  const editor = standInEditor(options);
  const { vscode } = editor;
  const commands = new Set(options.builtInCommands);
  const trees = new Map();
  const providers = new Map();
  const tabs = [];
  const tabsChanged = new Emitter();

  const { registerCommand } = vscode.commands;
  vscode.commands.getCommands = async () => [...commands];
  vscode.commands.registerCommand = (id, run) => {
    const registration = registerCommand(id, run);
    commands.add(id);
    return { dispose: () => commands.delete(id) && registration.dispose() };
  };
  /** The arguments of each request to open a custom editor. */
  const reopened = [];
  registerCommand("vscode.openWith", (...args) => reopened.push(args));
  vscode.extensions = {
    ...vscode.extensions,
    all: (options.others ?? []).map((packageJSON) => ({ id: packageJSON.name, packageJSON })),
  };
  function registerProvider(id, provider) {
    if (providers.has(id)) throw new Error(`${id} is already registered`);
    providers.set(id, provider);
    return { dispose: () => providers.delete(id) };
  }
  Object.assign(vscode.window, {
    registerWebviewViewProvider: registerProvider,
    registerWebviewPanelSerializer: registerProvider,
    registerCustomEditorProvider: registerProvider,
    createTreeView(id) {
      trees.set(id, { dispose() {} });
      return trees.get(id);
    },
    tabGroups: {
      all: [{ tabs }],
      onDidChangeTabs: tabsChanged.event,
      close: async (closed) => closed.forEach((tab) => tabs.splice(tabs.indexOf(tab), 1)),
    },
  });
  editor.context.storageUri = { path: options.workspace ?? "/workspace" };
  editor.context.extensionMode = vscode.ExtensionMode[options.mode ?? "Production"];
  Object.defineProperty(editor.context, "extensionRuntime", {
    enumerable: true,
    get() {
      throw new Error("A proposed API.");
    },
  });
  Object.freeze(editor.context);

  return {
    ...editor,
    commands,
    trees,
    providers,
    tabs,
    reopened,
    save(tab) {
      tab.isDirty = false;
      tabsChanged.fire();
    },
  };
}

/** Begins the activation of `extension` under the built `guard`, as VS Code would. */
export function guarded(extension, options, windowOptions) {
  const editor = windowWithViews(windowOptions);
  const entry = editor.load(join(root, "dist", "rules.js")).guard(extension, options);
  const exports = entry.activate(editor.context);
  exports.catch(() => {});
  const close = () => Promise.all([entry.deactivate(), editor.close()]);
  defer(() => close().catch(() => {}));
  // A host that dies calls no `deactivate`.
  return { ...editor, exports, close, die: editor.close };
}

/** An extension that records what is done to it. `work` is the rest of its `activate`. */
export function recorder(work = () => "the API") {
  const calls = [];
  return {
    calls,
    activate(context, control) {
      calls.push("activate");
      context.subscriptions.push({ dispose: () => calls.push("dispose") });
      return work(context, control);
    },
    deactivate: async () => void calls.push("deactivate"),
  };
}
