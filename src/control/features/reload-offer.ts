import * as vscode from "vscode";
import type { Disposable } from "../../core/events";
import { sameJson } from "../../core/json";
import { titleCase } from "../../core/text";
import { toast } from "../notices/toast";
import type { Choosing, Reasons } from "../reasons";
import type { Settings } from "../settings/settings";

export function offerReload(message: string): void {
  toast("info", message, {
    Reload: () => vscode.commands.executeCommand("workbench.action.reloadWindow"),
  });
}

/** The service is chosen once, at activation. Typing in a setting saves often, so this asks once. */
export function offerReloadForAddresses(settings: Settings, extensionName: string): void {
  const addresses = settings.get("addresses");
  const subscription = settings.onDidChange(() => {
    if (sameJson(settings.get("addresses"), addresses)) return;
    subscription.dispose();
    offerReload(`Reload the window for ${extensionName} to use its new flag service settings.`);
  });
}

/** This is only for the user's own change. A rollout waits for the next reload, and interrupts nobody. */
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
    choices = settings.choices;
    known = pending();
    const fresh = known.filter((key) => !before.known.includes(key));
    if (fresh.length === 0 || sameJson(choices, before.choices)) return;
    offerReload(`Reload the window to apply your change to ${fresh.map(titleCase).join(", ")}.`);
  });
}
