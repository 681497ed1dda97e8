import assert from "node:assert/strict";
import { join } from "node:path";
import { root } from "../support/cleanup";
import { guarded, recorder, windowWithViews } from "../support/guarded";

const packageJSON = {
  name: "hello",
  version: "1.0.0",
  contributes: { commands: [{ command: "hello.say" }] },
};

/** The built package over an author's own mock, which has only what their extension uses. */
function withThinMock() {
  const window = windowWithViews();
  const { vscode } = window;
  const { registerCommand, executeCommand } = vscode.commands;
  const { showErrorMessage } = vscode.window;
  for (const name of Object.keys(vscode)) delete vscode[name];
  vscode.commands = { registerCommand, executeCommand };
  vscode.window = { showErrorMessage };
  const load = (name) => window.load(join(root, "dist", name));
  return { ...window, ...load("rules.js"), ...load("testing.js") };
}

describe("signalbox/testing, for a guarded extension,", () => {
  it("activates it in plain Node on the test's flags, and kills it", async () => {
    const { guard, defineCatalog, activateGuarded } = withThinMock();
    const greeting = { default: "hi", description: "", maintainer: "" };
    const catalog = defineCatalog({ flags: { greeting } });
    const extension = recorder((_, control) => control.flag("greeting"));
    const fetchFlags = () => assert.fail("Fetched.");
    const entry = guard(extension, { catalog, fetchFlags });
    const test = await activateGuarded(entry, {}, { flags: { greeting: "ahoy" } });
    assert.equal(test.api, "ahoy");
    await test.setDisabled(true);
    assert.deepEqual(extension.calls, ["activate", "deactivate", "dispose"]);
    await test.dispose();
  });

  it("starts it disabled in plain Node, with its commands' stand-ins, and revives it", async () => {
    const { guard, activateGuarded, execute, told } = withThinMock();
    const extension = recorder();
    const entry = guard(extension, { apiWhileDisabled: "stub" });
    const test = await activateGuarded(entry, { extension: { packageJSON } }, { disabled: true });
    assert.equal(test.api, "stub");
    await execute("hello.say");
    assert.deepEqual(told(), ["error: hello 1.0.0 is disabled."]);
    await test.setDisabled(false);
    await test.dispose();
    assert.deepEqual(extension.calls, ["activate", "deactivate", "dispose"]);
  });

  it("refuses a module that is not guarded", async () => {
    await assert.rejects(withThinMock().activateGuarded(recorder(), {}), /guard's activate/);
  });

  it("is not needed by an existing test that calls activate with a bare context", async () => {
    const entry = withThinMock().guard(recorder());
    assert.equal(await entry.activate({ subscriptions: [] }), "the API");
    await entry.deactivate();
  });

  it("sets its state in a test host, and in no other", async () => {
    const { setDisabled } = withThinMock();
    await setDisabled("Test.Hello", true);
    const options = { apiWhileDisabled: "stub" };
    assert.equal(await guarded(recorder(), options).exports, "the API");
    const extension = recorder();
    assert.equal(await guarded(extension, options, { mode: "Test" }).exports, "stub");
    await setDisabled("test.hello", false);
    assert.deepEqual(extension.calls, ["activate"]);
  });
});
