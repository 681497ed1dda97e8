import * as vscode from "vscode";
import type { Disposable } from "../../core/events";

/** An id that the extension has taken itself, or through a second control, stays as it is. */
export function registerIfFree(id: string, run: () => unknown): Disposable | undefined {
  try {
    return vscode.commands.registerCommand(id, run);
  } catch {
    return undefined;
  }
}
