import * as vscode from "vscode";
import type { Disposable } from "../../core/events";
import { sameJson } from "../../core/json";
import { titleCase } from "../../core/text";
import { toast } from "../notices/toast";
import type { Choosing, Reasons } from "../reasons";

export function offerReload(message: string): void {
  toast("info", message, {
    Reload: () => vscode.commands.executeCommand("workbench.action.reloadWindow"),
  });
}

/** Only for the user's own change. A rollout waits for the next reload, and interrupts nobody. */
export function offerReloadForChoices(
  reasons: Pick<Reasons, "features" | "onDidUpdate">,
  settings: Pick<Choosing, "choices">,
): Disposable {
  const pending = () =>
    [...reasons.features].filter(([, state]) => state.afterReload).map(([key]) => key);
  let choices = settings.choices;
  let known = pending();
  return reasons.onDidUpdate(() => {
    const before = { choices, known };
    [choices, known] = [settings.choices, pending()];
    const fresh = known.filter((key) => !before.known.includes(key));
    if (fresh.length === 0 || sameJson(choices, before.choices)) return;
    offerReload(`Reload the window to apply your change to ${fresh.map(titleCase).join(", ")}.`);
  });
}
