// Runs inside the extension host, under either launcher.
import assert from "node:assert/strict";
import * as vscode from "vscode";
import manifest from "../../package.json";
import { overrideFeature } from "../../src/testing";
import { becomes } from "../support/wait";

const tell = (path, json) =>
  fetch(`${process.env.TEST_LAUNCHER_URL}/${path}`, { method: "POST", body: JSON.stringify(json) });

function define({ describe, it, before, afterEach }) {
  describe("In the extension host,", () => {
    let api;
    const settings = () => vscode.workspace.getConfiguration("signalbox");

    async function hover(text) {
      const { uri } = await vscode.workspace.openTextDocument({ content: `see "${text}"` });
      const hovers = await vscode.commands.executeCommand(
        "vscode.executeHoverProvider",
        uri,
        new vscode.Position(0, 7),
      );
      return hovers.flatMap(({ contents }) => contents.map(({ value }) => value)).join();
    }

    before(async () => {
      api = await vscode.extensions.getExtension("signalbox.signalbox").activate();
      await api.ready;
    });

    afterEach(async () => {
      await tell("flags", { "ide.global.enable": true });
      await becomes(() => api.state, "enabled");
    });

    it("activate() gives the decisions, and sets no browser global", async () => {
      assert.deepEqual([await api.ready, api.flag("ide.ccloud.enable")], ["enabled", true]);
      assert.deepEqual(
        ["window", "document", "XMLHttpRequest"].filter((name) => name in globalThis),
        [],
      );
    });

    it("a test host is a debug build", () => {
      assert.equal(api.isEnabled("evaluationTrace"), true);
    });

    it("the kill switch takes the features and the hover, and leaves every command", async () => {
      const states = [];
      const subscription = api.onDidChange(() => states.push(api.state));
      await tell("flags", { "ide.global.enable": false });
      await becomes(() => states.at(-1), "disabled");
      subscription.dispose();
      assert.deepEqual([api.isEnabled("statusBar"), await hover("ide.global.enable")], [false, ""]);
      const registered = await vscode.commands.getCommands();
      assert.deepEqual(
        manifest.contributes.commands.filter(({ command }) => !registered.includes(command)),
        [],
      );
    });

    it("FlagHover shows a flag's value, and that the sidecar got it", async () => {
      await tell("flags", { "ide.global.enable": true, "some.flag": "[x](command:y)" });
      await becomes(
        () => hover("some.flag"),
        /```json\n"\[x\]\(command:y\)"\n```\nSource:&nbsp;IDE/,
      );
      assert.equal(await hover("no.flag"), "");
    });

    it("a feature follows the user's settings", async () => {
      await settings().update(
        "features",
        { topicBrowser: false },
        vscode.ConfigurationTarget.Global,
      );
      await becomes(() => api.isEnabled("topicBrowser"), false);
      await vscode.commands.executeCommand("signalbox.resetFeatures");
      await becomes(() => api.isEnabled("topicBrowser"), true);
      assert.equal(settings().inspect("features").globalValue, undefined);
    });

    it("a scoped override reverts", () => {
      const override = overrideFeature(api, "statusBar", false);
      assert.equal(api.isEnabled("statusBar"), false);
      override.dispose();
      assert.equal(api.isEnabled("statusBar"), true);
    });
  });
}

export async function run() {
  const { default: Mocha } = await import("mocha");
  const mocha = new Mocha({ timeout: 60_000, reporter: class {} });
  const bdd = {};
  mocha.suite.emit("pre-require", bdd, __filename, mocha);
  define(bdd);
  const results = [];
  await new Promise((resolve) =>
    mocha
      .run(resolve)
      .on("pass", (test) => results.push({ title: test.title }))
      .on("fail", (test, error) => results.push({ title: test.title, error: error.stack })),
  );
  await tell("results", results);
}
