import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { compileFunction } from "node:vm";
import { Emitter } from "../../src/core/events";
import { defer, root, scratchFolder } from "./cleanup";
import { telemetryLogger, TelemetryTrustedValue } from "./stand-in-telemetry";

/** Runs a built file, and the files that it requires, with this `vscode`. Node's loader is left alone. */
function load(file, vscode) {
  const native = createRequire(file);
  const require = (name) => {
    if (name === "vscode") return vscode;
    return /^(\.|signalbox)/.test(name) ? load(native.resolve(name), vscode) : native(name);
  };
  const module = { exports: {} };
  const parameters = ["module", "exports", "require"];
  compileFunction(readFileSync(file, "utf8"), parameters, { filename: file })(
    module,
    module.exports,
    require,
  );
  return module.exports;
}

/**
 * One window, with as much of the `vscode` module as the library uses. It is for what needs many
 * windows or restarts; the workbench tests show that the real one behaves alike.
 */
export function standInEditor(options = {}) {
  const { storage = scratchFolder(), settings = {}, manifest = {}, focused = true } = options;
  const [configured, focusChanged] = [new Emitter(), new Emitter()];
  const [commands, contextKeys, toasts, log, opened] = [new Map(), {}, [], [], []];
  const statusItems = new Set();
  const textProviders = new Map();
  /** The text of each document that was shown. */
  const documents = [];
  /** The arguments of each request to install an extension. */
  const installs = [];
  commands.set("extension.open", (id) => opened.push(id));
  commands.set("workbench.action.reloadWindow", () => opened.push("reload"));
  commands.set("workbench.extensions.installExtension", (...args) => {
    installs.push(args);
    return options.install?.(...args);
  });
  function registerCommand(id, run) {
    if (commands.has(id)) throw new Error(`command '${id}' already exists`);
    commands.set(id, run);
    return { dispose: () => commands.delete(id) };
  }
  function createStatusBarItem() {
    const item = {
      show: () => statusItems.add(item),
      hide: () => statusItems.delete(item),
      dispose: () => statusItems.delete(item),
    };
    return item;
  }
  const execute = async (id, ...args) =>
    id === "setContext" ? void (contextKeys[args[0]] = args[1]) : commands.get(id)(...args);
  const toast =
    (severity) =>
    (text, ...buttons) =>
      new Promise((press) => toasts.push({ text: `${severity}: ${text}`, buttons, press }));
  const write = (level) => (text) => log.push(`${level}: ${text}`);
  const state = { focused };
  const consentChanged = new Emitter();

  const vscode = {
    version: options.version ?? "1.100.3",
    ExtensionMode: { Production: 1, Development: 2, Test: 3 },
    StatusBarAlignment: { Left: 1, Right: 2 },
    ProgressLocation: { Window: 10, Notification: 15 },
    ThemeColor: class {
      constructor(id) {
        this.id = id;
      }
    },
    Uri: { parse: (url) => url, from: (parts) => parts },
    TelemetryTrustedValue,
    env: {
      appName: "Stand-in",
      language: "en",
      machineId: "machine",
      remoteName: options.remote,
      isTelemetryEnabled: options.telemetry ?? false,
      onDidChangeTelemetryEnabled: consentChanged.event,
      createTelemetryLogger: (sender) => telemetryLogger(sender, vscode.env),
      openExternal: (url) => opened.push(url),
    },
    commands: {
      executeCommand: execute,
      registerCommand,
    },
    workspace: {
      isTrusted: true,
      registerTextDocumentContentProvider(scheme, provider) {
        textProviders.set(scheme, provider);
        return { dispose: () => textProviders.delete(scheme) };
      },
      onDidChangeConfiguration: configured.event,
      getConfiguration: (prefix) => ({
        get: (key) => ({ ...settings, ...options.workspace })[`${prefix}.${key}`],
        inspect: (key) => ({
          globalValue: settings[`${prefix}.${key}`],
          workspaceValue: options.workspace?.[`${prefix}.${key}`],
        }),
      }),
    },
    window: {
      state,
      onDidChangeWindowState: focusChanged.event,
      showInformationMessage: toast("info"),
      showWarningMessage: toast("warning"),
      showErrorMessage: toast("error"),
      createStatusBarItem,
      withProgress: (_, task) => task(),
      showTextDocument: async (uri) =>
        documents.push(textProviders.get(uri.scheme).provideTextDocumentContent(uri)),
      createOutputChannel: () => ({
        ...Object.fromEntries(["debug", "info", "warn", "error"].map((at) => [at, write(at)])),
        show: () => opened.push("log"),
        dispose() {},
      }),
    },
  };
  const context = {
    subscriptions: [],
    extensionMode: vscode.ExtensionMode.Production,
    globalStorageUri: { fsPath: storage },
    extension: { id: "test.hello", packageJSON: { name: "hello", version: "1.0.0", ...manifest } },
  };
  const close = () => Promise.all(context.subscriptions.splice(0).map((part) => part.dispose()));
  defer(close);

  return {
    ...{ context, storage, contextKeys, toasts, log, opened, execute, close },
    vscode,
    documents,
    installs,
    statusItems: () => [...statusItems],
    load: (file = join(root, "dist", "library.js")) => load(file, vscode),
    told: () => toasts.map(({ text }) => text),
    problems: () => log.filter((line) => /^(warn|error)/.test(line)),
    configure(changes) {
      Object.assign(settings, changes);
      configured.fire({ affectsConfiguration: () => true });
    },
    setTelemetry(isEnabled) {
      vscode.env.isTelemetryEnabled = isEnabled;
      consentChanged.fire(isEnabled);
    },
    focus() {
      state.focused = true;
      focusChanged.fire(state);
    },
  };
}
