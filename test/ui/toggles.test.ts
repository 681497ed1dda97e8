import assert from "node:assert/strict";
import { openWindow, startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";

const on = { "signalbox.experimentalFeatureFlags": ["FlagHover"] };

function hovers(window) {
  return window.run(async ({ vscode }) => {
    const { uri } = await vscode.workspace.openTextDocument({ content: "ide.global.enable" });
    return (
      await vscode.commands.executeCommand(
        "vscode.executeHoverProvider",
        uri,
        new vscode.Position(0, 5),
      )
    ).length;
  });
}

describe("FlagHover in the workbench", () => {
  it("appears only when it is set in settings.json, at the next activation", async () => {
    const { editor, window } = await openWindow({ env: (await flagService()).env });
    editor.writeSettings(on);
    await window.hasSetting("signalbox.experimentalFeatureFlags", ["FlagHover"]);
    assert.deepEqual([await hovers(window), await window.toasts()], [0, []]);
    assert.deepEqual((await window.diagnostics()).toggles, []);

    await window.reload();
    assert.equal(await hovers(window), 1);
  });

  for (const trusted of [true, false]) {
    it(`${trusted ? "can" : "cannot"} be set by a workspace that is ${trusted ? "trusted" : "not"}`, async () => {
      const settings = { "security.workspace.trust.startupPrompt": "never" };
      const editor = await startEditor({ settings, trust: !trusted });
      editor.writeWorkspaceSettings(on);
      const window = await editor.open();
      assert.equal(await window.run(({ vscode }) => vscode.workspace.isTrusted), trusted);
      assert.equal(await hovers(window), trusted ? 1 : 0);
    });
  }
});
