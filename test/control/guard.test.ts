import assert from "node:assert/strict";
import { guarded, recorder } from "../support/guarded";
import { becomes, grows } from "../support/wait";

const manifest = {
  activationEvents: ["onCommand:hello.hidden", "onFileSystem:notes", "onWebviewPanel:hello.panel"],
  contributes: {
    commands: [{ command: "hello.say" }],
    keybindings: { key: "enter", command: "hello.onEnter" },
    views: { explorer: [{ id: "hello.tree" }, { id: "hello.page", type: "webview" }] },
    customEditors: [{ viewType: "hello.drawing" }],
    notebooks: [{ type: "hello-book" }],
  },
};

/** Gives a guarded extension whose publisher the test plays. */
function start(extension, { isEnabled = true, options = {}, ...windowOptions } = {}) {
  let polls = 0;
  async function fetchFlags() {
    polls++;
    return { "ide.global.enable": isEnabled };
  }
  const all = {
    fetchFlags,
    pollSeconds: 0.02,
    waitMs: 60_000,
    apiWhileDisabled: "stub",
    ...options,
  };
  const window = guarded(extension, all, { manifest, ...windowOptions });
  return {
    ...window,
    lastToast: () => window.told().at(-1),
    /** Lets whatever is under way go on for a few polls. */
    idle: () => grows(() => polls, 3),
    async turn(enabled) {
      isEnabled = enabled;
      await becomes(() => window.contextKeys["hello.state"], enabled ? "enabled" : "disabled");
    },
  };
}

function gate() {
  let open;
  const passed = new Promise((resolve) => (open = resolve));
  return { passed, open };
}

function webviewHolder() {
  return { webview: {}, onDidDispose() {} };
}

describe("guard, while the extension is enabled,", () => {
  it("gives what activate gives, and closes as VS Code would", async () => {
    const extension = recorder(async (context, control) => ({ context, state: control.state }));
    const window = start(extension);
    const { context, state } = await window.exports;
    assert.equal(state, "enabled");
    assert.equal(context.extension, window.context.extension);
    assert.ok(Object.isFrozen(context));
    assert.throws(() => context.extensionRuntime, /proposed/);
    await window.close();
    assert.deepEqual(extension.calls, ["activate", "deactivate", "dispose"]);
    assert.deepEqual([...window.told(), ...window.problems()], []);
  });

  it("leaves a throw of activate, or of the loader, to VS Code", async () => {
    const broken = () => assert.fail("Broken.");
    for (const extension of [{ activate: broken }, broken]) {
      const window = start(extension);
      await assert.rejects(window.exports, /Broken/);
      assert.deepEqual(window.told(), []);
    }
  });

  it("takes a module that arrives as a default export", async () => {
    assert.equal(await start(async () => ({ default: recorder() })).exports, "the API");
  });
});

describe("guard, for a version that is disabled at the start,", () => {
  it("loads nothing, and answers for each command, view and editor", async () => {
    const window = start(() => assert.fail("Loaded."), { isEnabled: false });
    assert.equal(await window.exports, "stub");
    await becomes(() => window.toasts.length, 1);
    for (const id of ["hello.say", "hello.hidden", "hello.onEnter"]) {
      const before = window.toasts.length;
      await window.execute(id);
      await becomes(() => window.told()[before], /hello 1.0.0 is disabled/);
    }
    assert.doesNotMatch(window.lastToast(), /Reload/);
    assert.equal(window.contextKeys["hello.disabled"], true);
    assert.match(window.trees.get("hello.tree").message, /is disabled/);
    const view = webviewHolder();
    window.providers.get("hello.page").resolveWebviewView(view);
    const panel = webviewHolder();
    await window.providers.get("hello.panel").deserializeWebviewPanel(panel);
    for (const { webview } of [view, panel]) assert.match(webview.html, /is disabled/);
    const { openCustomDocument } = window.providers.get("hello.drawing");
    const file = { path: "/work/a.drawing" };
    assert.equal(openCustomDocument(file, {}).uri, file);
    assert.throws(() => openCustomDocument(file, { backupId: "1" }), /is disabled/);
    assert.match(window.lastToast(), /^warning: a.drawing has unsaved changes/);
  });

  it("takes no command that is another's", async () => {
    const declare = (...ids) => ids.map((command) => ({ command }));
    const contributes = {
      commands: declare("hello.say", "extension.old", "editor.action.rename", "git.pull"),
      keybindings: declare("-hello.gone", "type", "git.undeclared", "workbench.later", "odd.onTab"),
      viewsWelcome: [{ contents: "[Start](command:hello.start?%5B1%5D)" }],
    };
    const builtInCommands = ["type", "editor.action.rename", "workbench.action.quit"];
    const window = start(recorder(), {
      isEnabled: false,
      manifest: { contributes },
      builtInCommands,
      others: [
        { name: "git", contributes: { commands: declare("git.pull") } },
        { name: "pack", contributes: { commands: declare("hello.say", "extension.other") } },
      ],
    });
    await window.exports;
    assert.deepEqual([...window.commands].filter((id) => !builtInCommands.includes(id)).sort(), [
      "extension.old",
      "hello.say",
      "hello.showReleaseStatus",
      "hello.start",
      "odd.onTab",
    ]);
  });

  it("tells its own commands from others' among those that begin with extension.", async () => {
    const keybindings = ["extension.hello_escape", "extension.vim_escape", "extension.open"];
    const window = start(recorder(), {
      isEnabled: false,
      manifest: {
        activationEvents: ["onCommand:type"],
        contributes: { keybindings: keybindings.map((command) => ({ command })) },
      },
      builtInCommands: ["type", "extension.open"],
      others: [{ name: "vim", contributes: { commands: { command: "vim.remap" } } }],
    });
    await window.exports;
    assert.ok(window.commands.has("extension.hello_escape"));
    assert.ok(!window.commands.has("extension.vim_escape"));
  });

  it("starts it with no reload once it is enabled, and passes on a command from meanwhile", async () => {
    const extension = recorder((context) => {
      assert.equal(window.trees.get("hello.tree").message, undefined);
      assert.equal(window.providers.size, 0);
      context.subscriptions.push(window.vscode.commands.registerCommand("hello.say", (to) => to));
    });
    const window = start(extension, { isEnabled: false });
    await window.exports;
    await window.turn(true);
    assert.equal(await window.execute("hello.say", "you"), "you");
    assert.deepEqual(extension.calls, ["activate"]);
    assert.doesNotMatch(window.told().join(), /Reload|could not/);
  });

  it("offers a reload too, if a webview has shown a stand-in", async () => {
    const extension = recorder();
    const window = start(extension, { isEnabled: false });
    await window.exports;
    window.providers.get("hello.page").resolveWebviewView(webviewHolder());
    await window.turn(true);
    await becomes(() => extension.calls, ["activate"]);
    await becomes(() => window.toasts.at(-1)?.buttons, ["Reload Window"]);
  });

  it("offers a reload too, if a tab could not open one of its notebooks", async () => {
    const window = start(recorder(), { isEnabled: false });
    await window.exports;
    window.tabs.push({ input: { notebookType: "hello-book" } });
    await window.turn(true);
    await becomes(() => window.toasts.at(-1)?.buttons, ["Reload Window"]);
  });

  it("reports a throw of activate that comes too late for VS Code", async () => {
    const window = start({ activate: () => assert.fail("Broken.") }, { isEnabled: false });
    await window.exports;
    await window.turn(true);
    await becomes(() => window.told().join(), /error: hello could not start. Broken./);
  });

  it("does not activate code whose kill came while it was loading", async () => {
    const extension = recorder();
    const loading = gate();
    const loaded = gate();
    const window = start(() => {
      loading.open();
      return loaded.passed;
    });
    await loading.passed;
    await window.turn(false);
    loaded.open(extension);
    assert.equal(await window.exports, "stub");
    assert.deepEqual(extension.calls, []);
    await window.turn(true);
    await becomes(() => extension.calls, ["activate"]);
  });
});

describe("guard, for a kill while the extension runs,", () => {
  it("stops it once, stands in where there is room, and leaves the reload to the user", async () => {
    const extension = recorder((context) => {
      const { registerCommand } = window.vscode.commands;
      registerCommand("hello.hidden", () => "loose");
      context.subscriptions.push({ dispose: () => assert.fail("Stuck.") });
      context.subscriptions.push(registerCommand("hello.say", () => "said"));
    });
    const window = start(extension);
    await window.exports;
    await window.turn(false);
    await becomes(() => window.trees.get("hello.tree")?.message, /is disabled/);
    assert.deepEqual(extension.calls, ["activate", "deactivate", "dispose"]);
    assert.match(window.problems().join(), /Stuck/);
    assert.equal(await window.execute("hello.hidden"), "loose");
    assert.equal(await window.execute("hello.say"), undefined);
    await becomes(window.lastToast, /is disabled.*Reload the window to finish/);
    assert.ok(window.toasts.at(-1).buttons.includes("Reload Window"));

    await window.turn(true);
    await becomes(() => window.trees.get("hello.tree").message, /enabled again/);
    await window.execute("hello.say");
    assert.equal(
      window.lastToast(),
      "info: hello is enabled again. Reload the window to start it.",
    );
    await window.close();
    assert.deepEqual(extension.calls, ["activate", "deactivate", "dispose"]);
    assert.deepEqual(window.opened, []);
  });

  it("leaves its keys to the editor until the reload, though it is enabled again", async () => {
    const window = start(recorder());
    await window.exports;
    await window.turn(false);
    await becomes(() => window.commands.has("hello.onEnter"), true);
    await window.turn(true);
    await window.idle();
    assert.equal(window.contextKeys["hello.disabled"], true);
  });

  it("goes on following the service when deactivate disposes the control", async () => {
    let control;
    const activate = (_, given) => void (control = given);
    const window = start({ activate, deactivate: () => control.dispose() });
    await window.exports;
    await window.turn(false);
    await becomes(() => window.commands.has("hello.say"), true);
    await window.turn(true);
    assert.equal(control.state, "enabled");
  });

  it("tries a deactivate that throws once more, as a starting language client needs", async () => {
    let tries = 0;
    const window = start({ activate() {}, deactivate: () => assert.ok(++tries > 1, "Starting.") });
    await window.exports;
    await window.turn(false);
    await becomes(() => tries, 2);
  });

  it("answers at once in the middle of activate, and disposes what that adds later", async () => {
    const { passed, open } = gate();
    const extension = recorder(async ({ subscriptions }) => {
      await passed;
      subscriptions.push({ dispose: () => extension.calls.push("late") });
      await new Promise(() => {});
    });
    const window = start(extension);
    await becomes(() => extension.calls, ["activate"]);
    await window.turn(false);
    assert.equal(await window.exports, "stub");
    assert.ok(window.commands.has("hello.say"));
    open();
    await becomes(() => extension.calls, ["activate", "deactivate", "dispose", "late"]);
  });

  const unsaved = {
    "its custom editor": { viewType: "hello.drawing", uri: { scheme: "file" } },
    "its notebook": { notebookType: "hello-book", uri: { scheme: "file" } },
    "its file system": { uri: { scheme: "notes" } },
    "a diff with its file system": { original: { scheme: "file" }, modified: { scheme: "notes" } },
    "a file system that no manifest names": { uri: { scheme: "memory" } },
  };
  for (const [name, input] of Object.entries(unsaved)) {
    it(`waits for unsaved changes in ${name}`, async () => {
      const extension = recorder();
      const window = start(extension);
      await window.exports;
      const tab = { label: "draft", isDirty: true, input, group: { viewColumn: 1 } };
      window.tabs.push(tab);
      await window.turn(false);
      await becomes(window.lastToast, /Save your changes to draft/);
      await window.idle();
      assert.deepEqual(extension.calls, ["activate"]);
      assert.ok(!window.toasts.at(-1).buttons.includes("Reload Window"));
      window.save(tab);
      await becomes(() => extension.calls, ["activate", "deactivate", "dispose"]);
      await becomes(window.lastToast, /Reload the window to finish/);
    });
  }

  it("puts a stand-in in each custom editor's tab, and leaves the front tab in front", async () => {
    const window = start(recorder());
    await window.exports;
    const input = { viewType: "hello.drawing", uri: { scheme: "file" } };
    window.tabs.push({ input, isActive: false, group: { viewColumn: 2 } });
    await window.turn(false);
    const options = { viewColumn: 2, background: true, preserveFocus: true, preview: false };
    await becomes(() => window.reopened, [[input.uri, input.viewType, options]]);
    assert.deepEqual(window.tabs, []);
  });

  it("leaves no notebook open that could take edits and never save them", async () => {
    const window = start(recorder());
    await window.exports;
    const uri = { scheme: "file" };
    const tabOf = (input) => ({ input, isActive: true, group: { viewColumn: 1 } });
    const foreign = tabOf({ notebookType: "other-book", uri });
    const diff = tabOf({ notebookType: "hello-book", original: uri, modified: uri });
    window.tabs.push(foreign, diff, tabOf({ notebookType: "hello-book", uri }));
    await window.turn(false);
    const options = { viewColumn: 1, background: false, preserveFocus: true, preview: false };
    await becomes(() => window.reopened, [[uri, "hello-book", options]]);
    assert.deepEqual(window.tabs, [foreign]);
  });

  it("does not wait for tabs that others save", async () => {
    const extension = recorder();
    const others = [{ name: "ftp", activationEvents: ["onFileSystem:ftp"] }];
    const window = start(extension, { others });
    await window.exports;
    for (const scheme of ["file", "untitled", "vscode-remote", "ftp"]) {
      window.tabs.push({ isDirty: true, input: { uri: { scheme }, viewType: "other.drawing" } });
    }
    await window.turn(false);
    await becomes(() => extension.calls, ["activate", "deactivate", "dispose"]);
    assert.equal(window.tabs.length, 4);
  });

  it("waits again for changes that were made while deactivate ran", async () => {
    const tab = { label: "draft", isDirty: true, input: { uri: { scheme: "notes" } } };
    const extension = { ...recorder(), deactivate: () => window.tabs.push(tab) };
    const window = start(extension);
    await window.exports;
    await window.turn(false);
    await window.idle();
    assert.deepEqual(extension.calls, ["activate"]);
    window.save(tab);
    await becomes(() => extension.calls, ["activate", "dispose"]);
  });

  it("lets it run on if the kill is lifted before the user has saved", async () => {
    const extension = recorder();
    const window = start(extension);
    await window.exports;
    const tab = { isDirty: true, input: { viewType: "hello.drawing" } };
    window.tabs.push(tab, { input: { notebookType: "hello-book" } });
    await window.turn(false);
    await window.turn(true);
    window.save(tab);
    await window.idle();
    assert.deepEqual(extension.calls, ["activate"]);
    assert.equal(window.contextKeys["hello.disabled"], false);
    assert.doesNotMatch(window.told().join(), /Reload/);
  });
});
