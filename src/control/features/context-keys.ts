import * as vscode from "vscode";
import type { Disposable } from "../../core/events";
import type { Reasons } from "../reasons";

/** Mirrors decisions to the context keys `state`, `disabled` and `feature.<key>`, after the prefix. */
export function mirrorContextKeys(
  reasons: Pick<Reasons, "state" | "features" | "onDidUpdate">,
  prefix: string,
): Disposable {
  const mirrored = new Map<string, unknown>();
  function set(key: string, value: unknown): void {
    if (value === mirrored.get(key)) return;
    mirrored.set(key, value);
    void vscode.commands.executeCommand("setContext", `${prefix}.${key}`, value);
  }
  function mirror(): void {
    set("state", reasons.state);
    if (reasons.state === "starting") return;
    set("disabled", reasons.state === "disabled");
    for (const [key, { enabled }] of reasons.features) set(`feature.${key}`, enabled);
  }
  mirror();
  return reasons.onDidUpdate(mirror);
}
