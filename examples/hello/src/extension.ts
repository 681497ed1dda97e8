import { releaseControl } from "signalbox";
import * as vscode from "vscode";
import { catalog } from "./catalog";

export function activate(context: vscode.ExtensionContext) {
  const control = releaseControl(context, { catalog, prefix: "hello", clientSideId: "your-id" });
  const greeting = () => control.flag("hello.greeting");
  const say = (text: string) => void vscode.window.setStatusBarMessage(text, 5000);

  control.command("hello.greet", () => say(greeting()));
  control.command("hello.shout", () => say(greeting().toUpperCase()), "shouting");
  control.whileEnabled((scope) => scope.add(vscode.window.setStatusBarMessage("Hello is on")));
}
