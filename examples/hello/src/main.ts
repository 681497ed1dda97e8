import type { ReleaseControl } from "signalbox/rules";
import * as vscode from "vscode";
import type { catalog } from "./catalog";

// An ordinary activate(). It needs the second argument only for flags and features of its own.
export function activate(
  context: vscode.ExtensionContext,
  control: ReleaseControl<typeof catalog>,
) {
  const greeting = () => control.flag("hello.greeting");
  const say = (text: string) => void vscode.window.setStatusBarMessage(text, 5000);

  context.subscriptions.push(
    vscode.window.setStatusBarMessage("Hello is on"),
    vscode.commands.registerCommand("hello.greet", () => say(greeting())),
  );
  // While the feature is off, this command says so.
  control.command("hello.shout", () => say(greeting().toUpperCase()), "shouting");
}
