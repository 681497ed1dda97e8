import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { share } from "../support/cleanup";
import { startEditor } from "../support/editor";
import { newestVSCode } from "../support/newest-vscode";
import { publisher } from "../support/static-host";
import { servedVSCode } from "../support/vscode-server";
import { becomes, eventually, isRunning } from "../support/wait";
import { fixture, observer, scopedManifest, shapesManifest } from "./fixtures";

const hosts = [
  { title: "on Node", format: "node", find: servedVSCode, hasClient: true },
  { title: "in the web worker", format: "web", find: servedVSCode, hasClient: false },
  { title: "as an ES module", format: "module", find: newestVSCode, hasClient: false },
];

// Each test of a host goes on from where the last one ended, because a window is slow to open.
for (const { title, format, find, hasClient } of hosts) {
  describe(`A guarded extension ${title}`, function () {
    this.bail(true);
    let heard, rules, crasherRules, editor, window, isEnabled;

    share(async () => {
      heard = await observer();
      rules = await publisher();
      crasherRules = await publisher();
      await setEnabled(false);
      await crasherRules.publish({ "ide.global.enable": true });
      const block = ({ rulesUrl, publicKey }, more) => ({ rulesUrl, publicKey, ...more });
      const signalbox = block(rules, { pollSeconds: 0.3, waitMs: 30_000 });
      const make = (name, fields) => fixture(name, format, heard.url, fields);
      const command = (id) => ({ commands: [{ command: id, title: id }] });
      const unpacked = [
        await make("shapes", { ...shapesManifest, signalbox }),
        await make("scoped", { ...scopedManifest, signalbox }),
        await make("dependent", {
          extensionDependencies: ["test.shapes"],
          contributes: command("dependent.ask"),
        }),
        await make("crasher", {
          signalbox: block(crasherRules, { waitMs: 0 }),
          contributes: command("crasher.run"),
        }),
      ];
      if (hasClient) unpacked.push(await make("client", { signalbox, activationEvents: ["*"] }));
      const settings = { "files.autoSave": "off" };
      editor = await startEditor({ vscode: await find(), packages: [], unpacked, settings });
      writeFileSync(join(editor.workspace, "a.drawing"), "a");
      writeFileSync(join(editor.workspace, "x.sketch"), "x");
      writeFileSync(join(editor.workspace, "plain.txt"), "text");
      window = await editor.open({ wait: false });
      window.page.on("dialog", (dialog) => dialog.accept());
    });

    async function setEnabled(enabled) {
      await window?.waitForRoomForToasts();
      isEnabled = enabled;
      return rules.publish({ "ide.global.enable": enabled });
    }

    const stored = (name, kind) =>
      editor.read(new RegExp(`test\\.${name}.signalbox.${kind}.*json$`));
    const hears = (event, times = 1) => becomes(() => heard.count(event), times);
    const toasted = (pattern) => becomes(async () => (await window.toasts()).join("\n"), pattern);
    const treeSays = (pattern) => becomes(() => window.pane("Tree").innerText(), pattern);

    /** The next start goes by the stored verdict, so this waits until that is the publisher's. */
    async function reload() {
      for (const name of hasClient ? ["shapes", "client"] : ["shapes"]) {
        await becomes(() => stored(name, "disabled") === "", isEnabled);
      }
      await window.reload(false);
      heard.forget();
    }

    /** The text of every webview, in the order of the alphabet. */
    async function webviews() {
      const frames = window.page.frames().filter((frame) => frame.url().includes("fake.html"));
      const texts = frames.map((frame) => frame.evaluate("document.body?.innerText.trim()"));
      return (await Promise.all(texts)).filter(Boolean).sort().join("\n");
    }

    async function open(file) {
      await window.waitForIdleWork();
      return window.run(({ vscode }, file) => {
        const [folder] = vscode.workspace.workspaceFolders;
        const uri = vscode.Uri.joinPath(folder.uri, file);
        return vscode.commands.executeCommand("vscode.open", uri, { preview: false });
      }, file);
    }

    const tabs = () =>
      window.run(({ vscode }) =>
        vscode.window.tabGroups.activeTabGroup.tabs.map(
          ({ label, isDirty }) => `${label}${isDirty ? " *" : ""}`,
        ),
      );

    /** Gives a function that counts the file's lines. */
    async function pressEnter() {
      await open("plain.txt");
      await window.page.locator(".editor-instance .view-lines").click();
      await window.page.keyboard.press("Enter");
      return () => window.run(({ vscode }) => vscode.window.activeTextEditor.document.lineCount);
    }

    async function hasServers(count) {
      if (!hasClient) return;
      const servers = () =>
        window.run(({ children }) =>
          children.filter(({ spawnargs }) => /server\.cjs/.test(spawnargs)).map(({ pid }) => pid),
        );
      await becomes(async () => (await servers()).filter(isRunning).length, count);
    }

    /** VS Code drops a toast that comes hard on the heels of three others, so this may try again. */
    function showsNotice(command) {
      return eventually(async () => {
        await window.clearToasts();
        assert.equal(await window.execute(command), undefined);
        await window.toast("Shapes 1.0.0 is disabled").waitFor({ timeout: 2000 });
      });
    }

    async function photograph(name) {
      if (!process.env.TEST_PICTURES) return;
      await window.page.screenshot({
        path: join(process.env.TEST_PICTURES, `${format}-${name}.png`),
      });
    }

    it("is never loaded if it is disabled at the start, and stand-ins answer for it", async () => {
      await becomes(() => window.execute("dependent.ask"), "nobody is home");
      for (const id of ["shapes.hello", "shapes.loose", "shapes.onEnter"]) await showsNotice(id);
      await becomes(await pressEnter(), 2);
      await window.execute("editor.action.selectAll");
      const selected = ({ vscode }) => vscode.window.activeTextEditor.selection.isSingleLine;
      await becomes(() => window.run(selected), false);
      await window.execute("workbench.action.revertAndCloseActiveEditor");

      await window.execute("shapes.tree.focus");
      await open("a.drawing");
      await treeSays(/^tree\s+Shapes 1.0.0 is disabled[^]*why\.$/i);
      await becomes(webviews, /^Shapes 1.0.0 is disabled.*\nShapes 1.0.0 is disabled.*$/);
      await photograph("disabled");
      await hasServers(0);
      assert.equal(heard.count("shapes loaded"), 0);
    });

    it("starts when it is enabled after that, and offers a reload for its webviews", async () => {
      await window.clearToasts();
      await setEnabled(true);
      await hears("shapes activating");
      assert.equal(await window.execute("shapes.hello"), "hello from test.shapes");
      assert.equal(await window.execute("shapes.loose"), "loose");
      await treeSays(/^tree\s+No shapes yet$/i);
      await toasted(/Shapes is enabled again. Reload the window to bring back its views/);
      await becomes(webviews, /^Shapes is enabled again.*\nShapes is enabled again.*$/);
      await photograph("revived");
      const lines = await pressEnter();
      await hears("shapes took Enter");
      assert.equal(await lines(), 1);
      await hasServers(1);
      await window.execute("workbench.action.closeAllEditors");
    });

    it("is activated lazily by its file system, and gives its API", async () => {
      await reload();
      await window.execute("setContext", "test.roundTrip", true);
      assert.equal(heard.count("shapes loaded"), 0);
      const text = await window.run(async ({ vscode }) => {
        const note = await vscode.workspace.openTextDocument(vscode.Uri.parse("notes:/note.md"));
        await vscode.window.showTextDocument(note, { preview: false });
        return note.getText();
      });
      assert.equal(text, "note");
      assert.equal(await window.execute("dependent.ask"), "hello");
      assert.deepEqual(await window.toasts(), []);
    });

    it("is stopped by a kill only when its unsaved tabs have been saved", async () => {
      await window.execute("type", { text: "my " });
      await window.execute("shapes.tree.focus");
      await open("a.drawing");
      await becomes(webviews, "Drawing: a\nThe real page");
      await window.execute("shapes.draw", "b");
      await becomes(tabs, ["note.md *", "a.drawing *"]);
      await hasServers(1);

      await setEnabled(false);
      await toasted(/Shapes 1.0.0 is disabled.*Save your changes to 2 tabs/);
      await photograph("unsaved");
      await hasServers(0);
      await window.execute("workbench.action.files.save");
      await becomes(tabs, ["note.md *", "a.drawing"]);
      assert.equal(readFileSync(join(editor.workspace, "a.drawing"), "utf8"), "ab");
      assert.equal(heard.count("shapes deactivated"), 0);

      await window.clearToasts();
      await window.execute("workbench.action.files.saveAll");
      await hears("shapes disposed");
      assert.equal(heard.count("shapes wrote my note"), 1);
      await toasted(/Shapes 1.0.0 is disabled.*Reload the window to finish/);
      await treeSays(/is disabled/);
      await becomes(tabs, ["note.md", "a.drawing"]);
      await becomes(webviews, /^Shapes 1.0.0 is disabled.*\nThe real page$/);
      await showsNotice("shapes.hello");
      await photograph("stopped");
      await becomes(await pressEnter(), 2);
      await window.execute("workbench.action.revertAndCloseActiveEditor");
      await window.execute("workbench.action.closeAllEditors");
    });

    it("offers a reload when it is enabled after that, and is not activated twice", async () => {
      await setEnabled(true);
      await window.toast("Shapes is enabled again. Reload the window to start it").waitFor();
      await treeSays(/enabled again/);
      await becomes(await pressEnter(), 2);
      await window.execute("workbench.action.revertAndCloseActiveEditor");
      assert.equal(heard.count("shapes activating"), 1);
      assert.equal(heard.count("shapes deactivated"), 1);
      await hasServers(0);
    });

    it("answers at once if it is killed during activate, and disposes what comes late", async () => {
      const releaseShapes = heard.hold("shapes activating");
      const releaseClient = heard.hold("client activating");
      await reload();
      const asked = window.execute("dependent.ask");
      await hears("shapes activating");
      // This waits for the activation, and the kill closes its tab in the meantime.
      const opened = open("a.drawing").catch(() => {});
      await becomes(tabs, ["a.drawing"]);
      await hasServers(1);
      await setEnabled(false);
      assert.equal(await asked, "nobody is home");
      await hears("shapes disposed");
      await opened;
      await becomes(webviews, /^Shapes 1.0.0 is disabled.*$/);
      await window.execute("workbench.action.closeAllEditors");
      if (hasClient) await toasted(/client 1.0.0 is disabled/);
      await showsNotice("shapes.hello");

      releaseShapes();
      releaseClient();
      await hears("shapes disposed the late one");
      await hasServers(0);
      await setEnabled(true);
      await window.toast("Shapes is enabled again. Reload the window to start it").waitFor();
    });

    it("keeps a custom editor's backup through a start that is disabled", async () => {
      await reload();
      await open("a.drawing");
      await becomes(webviews, "Drawing: ab");
      await window.execute("shapes.draw", "c");
      await hears("shapes backed up abc");
      await setEnabled(false);
      await toasted(/Save your changes to a.drawing/);

      await reload();
      await toasted(/Shapes 1.0.0 is disabled/);
      await window.page.getByText("could not be opened").waitFor();
      await toasted(/a.drawing has unsaved changes/);
      await photograph("backup");
      await setEnabled(true);
      await toasted(/Reload the window to bring back/);
      await reload();
      await becomes(webviews, "Drawing: abc");
      await becomes(tabs, ["a.drawing *"]);
      await window.execute("workbench.action.files.save");
      await becomes(() => readFileSync(join(editor.workspace, "a.drawing"), "utf8"), "abc");
      await window.execute("workbench.action.closeAllEditors");
    });

    it("is not needed for a file system or a custom editor that follows the recipes", async () => {
      const memo = await window.run(async ({ vscode }) => {
        const bytes = await vscode.workspace.fs.readFile(vscode.Uri.parse("memos:/memo.md"));
        return Buffer.from(bytes).toString();
      });
      assert.equal(memo, "note");
      await open("x.sketch");
      await becomes(webviews, "Drawing: x");
      await window.execute("scoped.draw", "y");
      await becomes(tabs, ["x.sketch *"]);

      await setEnabled(false);
      await hears("scoped stopped");
      await window.execute("workbench.action.files.save");
      await becomes(() => readFileSync(join(editor.workspace, "x.sketch"), "utf8"), "xy");
      await window.execute("workbench.action.closeAllEditors");
    });

    it("is disabled by the start after one that took the host down, though waitMs is 0", async () => {
      assert.equal(await window.execute("crasher.run"), "ran");
      await becomes(() => stored("crasher", "rules"), /ide\.global\.enable/);
      await eventually(() =>
        assert.doesNotMatch(stored("crasher", "starts"), /"isUnfinished":true/),
      );
      await reload();

      const answer = heard.hold("crasher activating");
      await window.begin("crasher.run");
      await hears("crasher activating");
      await crasherRules.publish({ "ide.global.enable": false });
      // VS Code restarts a host that has died, and its user reloads one that hangs.
      const restarted = format === "web" ? undefined : window.nextHost();
      answer(restarted ? "crash" : "hang");
      if (restarted) window.run = await restarted;
      else await window.load(() => window.page.reload(), false);

      await becomes(() => window.execute("crasher.run"), undefined);
      await toasted(/crasher 1.0.0 is disabled/);
      assert.equal(heard.count("crasher activating"), 1);
    });

    it("is revived after that, with no reload", async () => {
      heard.hold("crasher choosing its pace")("fast");
      heard.hold("crasher activating")("work");
      await becomes(() => stored("crasher", "disabled") === "", false);
      await reload();
      assert.equal(await window.execute("crasher.run"), undefined);
      await crasherRules.publish({ "ide.global.enable": true });
      await hears("crasher activating");
      assert.equal(await window.execute("crasher.run"), "ran");
    });
  });
}
