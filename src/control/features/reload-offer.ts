import type { Disposable } from "../../core/events";
import { sameJson } from "../../core/json";
import { titleCase } from "../../core/text";
import { reloadWindow } from "../notices/reload";
import { toast } from "../notices/toast";
import type { UserChoices, Reasons } from "../reasons";
import type { Settings } from "../settings/settings";

function offerReload(message: string): void {
  toast("info", message, { Reload: reloadWindow });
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
  settings: Pick<UserChoices, "choices">,
): Disposable {
  const awaitingReload = () =>
    [...reasons.features].filter(([, state]) => state.afterReload).map(([key]) => key);
  let choices = settings.choices;
  let pending = awaitingReload();
  return reasons.onDidUpdate(() => {
    const hasChosen = !sameJson(settings.choices, choices);
    const current = awaitingReload();
    const added = current.filter((key) => !pending.includes(key));
    choices = settings.choices;
    pending = current;
    if (!hasChosen || added.length === 0) return;
    offerReload(`Reload the window to apply your change to ${added.map(titleCase).join(", ")}.`);
  });
}
