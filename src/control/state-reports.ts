import { KILL_SWITCH } from "../core/definitions";
import type { Log } from "../core/log";
import type { ControlEvent } from "./api";
import type { Controller } from "./controller";

const causes: Record<string, string | undefined> = {
  remote: "The flag service says so.",
  remembered: "That is the flag service's last known verdict.",
};

/** Logs each change of state with its cause, and passes it on where telemetry is allowed. */
export function reportStateChanges(
  controller: Pick<Controller, "decision" | "hasConsent" | "onDidUpdate">,
  log: Log,
  onEvent?: (event: ControlEvent) => void,
): void {
  let known = controller.decision.state;
  controller.onDidUpdate(() => {
    const { state, flags } = controller.decision;
    if (state === known || state === "starting") return;
    known = state;
    const cause = causes[flags.get(KILL_SWITCH)?.source ?? ""] ?? "No flag says otherwise.";
    log.info(`This version is ${state}. ${cause}`);
    if (controller.hasConsent) onEvent?.({ kind: "state", state });
  });
}
