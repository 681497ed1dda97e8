import * as vscode from "vscode";
import { type Log, logTo } from "../core/log";

type Shown = Log & { show?(): void };

/** The author's log, or else a channel of our own. Neither can fail its caller. */
export function editorLog(given: Shown | undefined, name: string) {
  const own = given ? undefined : vscode.window.createOutputChannel(name, { log: true });
  const target: Shown | undefined = given ?? own;
  const log = logTo((level, message) => {
    try {
      target?.[level](message);
    } catch {
      // A channel throws once it is closed, and a late teardown may still have something to say.
    }
  });
  const show = () =>
    target?.show ? target.show() : vscode.commands.executeCommand("workbench.panel.output.focus");
  return { ...log, show, dispose: () => own?.dispose() };
}
