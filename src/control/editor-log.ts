import * as vscode from "vscode";
import { type Log, type LogLevel, logTo } from "../core/log";

type ShowableLog = Log & { show?(): void };

/**
 * The author's log, or else a channel of our own. Neither can fail its caller. A channel is slow to
 * make, so routine lines wait for it until the start that wrote them is over.
 */
export function editorLog(name: string, given?: ShowableLog) {
  let channel: vscode.LogOutputChannel | undefined;
  let isClosed = false;
  const waiting: [LogLevel, string][] = [];

  function open(): ShowableLog | undefined {
    if (!given && !isClosed) channel ??= vscode.window.createOutputChannel(name, { log: true });
    return given ?? channel;
  }
  function flush(): void {
    for (const [level, message] of waiting.splice(0)) {
      try {
        open()?.[level](message);
      } catch {
        // A channel throws once it is closed, and a late teardown may still have something to say.
      }
    }
  }
  return {
    ...logTo((level, message) => {
      waiting.push([level, message]);
      if (given || channel || level === "warn" || level === "error") flush();
      else setTimeout(flush);
    }),
    show: () => {
      const target = open();
      if (target?.show) target.show();
      else void vscode.commands.executeCommand("workbench.panel.output.focus");
    },
    dispose: () => {
      isClosed = true;
      channel?.dispose();
    },
  };
}
