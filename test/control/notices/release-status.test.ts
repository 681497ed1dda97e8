import assert from "node:assert/strict";
import { patient, via } from "../../support/adopter";
import { flagService } from "../../support/flag-service";
import { standInEditor } from "../../support/stand-in-editor";
import { disabling, install, toastOf } from "./install";

async function statusOf(window) {
  await window.control.ready;
  await window.execute("hello.showReleaseStatus");
  return window.documents.at(-1);
}

describe("Show Release Status", () => {
  it("gives the state, the source and each feature's layer, and nothing of a user", async () => {
    const { open, service } = await install({
      "ide.global.enable": true,
      "ide.feature.fresh": true,
      "ide.global.notices": [{ type: "deprecation", message: "Dear Ada" }],
    });
    const window = open("1.4.0");
    window.control.identify({ key: "user-7", email: "ada@example.com", organization: "org-7" });
    const status = await statusOf(window);
    assert.match(status, /^hello 1\.4\.0 \(test\.hello, release channel\)/);
    assert.match(status, /State: enabled, and deprecated\n.*\nFlag source: (streaming|polling)\n/);
    assert.match(status, /risky: on \(stage\)\n {2}fresh: on \(remote\)/);
    assert.doesNotMatch(status, /ada|user-7|org-7/i);
    assert.ok(!status.includes(service.contexts.find(({ key }) => key).key));
  });

  it("gives the publisher's reason while disabled, and says when it is remembered", async () => {
    const { open, service } = await install(disabling({ message: "Bad.", disables: true }));
    const online = open();
    assert.match(await statusOf(online), /State: disabled\n.*false \(remote\)\nReason: Bad\./);
    await online.close();
    await service.stop();
    assert.match(await statusOf(open()), /\(remembered\)\nReason: Bad\.[^]*Connection refused/);
  });

  async function editorWithKill() {
    const editor = standInEditor();
    const { defineCatalog, releaseControl } = editor.load();
    const options = via(await flagService(disabling()), { ...patient, prefix: "hello" });
    const start = () => releaseControl(editor.context, { ...options, catalog: defineCatalog({}) });
    return { editor, start };
  }

  for (const order of ["before", "after"]) {
    it(`leaves the id to an extension that registers it ${order} it starts the control`, async () => {
      const { editor, start } = await editorWithKill();
      if (order === "after") start();
      editor.vscode.commands.registerCommand("hello.showReleaseStatus", () => "its own");
      if (order === "before") start();
      await toastOf(editor, "is disabled");
      assert.equal(await editor.execute("hello.showReleaseStatus"), "its own");
    });
  }

  it("works, with one status bar item, for an extension that starts two controls", async () => {
    const { editor, start } = await editorWithKill();
    const control = start();
    start();
    assert.match(await statusOf({ ...editor, control }), /State: disabled/);
    await toastOf(editor, "is disabled");
    assert.equal(editor.statusItems().length, 1);
  });
});
