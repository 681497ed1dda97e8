// An author's own integration test of the shapes extension.
import assert from "node:assert/strict";
import { setDisabled } from "signalbox/testing";
import * as vscode from "vscode";

export async function run() {
  const hello = () => vscode.commands.executeCommand("shapes.hello");

  await setDisabled("test.shapes", true);
  const api = await vscode.extensions.getExtension("test.shapes").activate();
  assert.equal(api.greet(), "nobody is home");
  assert.equal(await hello(), undefined);

  await setDisabled("test.shapes", false);
  assert.equal(await hello(), "hello from test.shapes");

  await setDisabled("test.shapes", true);
  assert.equal(await hello(), undefined);
}
