import * as vscode from "vscode";
import type { Disposable } from "../../core/events";
import type { Control } from "../control";

/** Mirrors decisions to `<prefix>.state` and `<prefix>.feature.<key>`, for `when` clauses. */
export function mirrorContextKeys(control: Control, prefix: string): Disposable {
  const mirrored = new Map<string, unknown>();
  function set(key: string, value: unknown): void {
    if (value === mirrored.get(key)) return;
    mirrored.set(key, value);
    void vscode.commands.executeCommand("setContext", `${prefix}.${key}`, value);
  }
  function mirror(): void {
    set("state", control.state);
    for (const [key, { enabled }] of control.features.states) set(`feature.${key}`, enabled);
  }
  mirror();
  return control.onDidUpdate(mirror);
}
