import type { SignalboxCatalog } from "../../catalog";
import type { Disposable } from "../../core/events";
import type { Control } from "../../control/control";

export function traceEvaluations(control: Control<SignalboxCatalog>): Disposable {
  return control.onDidUpdate(() => {
    if (!control.decisions.isEnabled("evaluationTrace")) return;
    for (const [key, { enabled, source }] of control.features.states) {
      control.parts.log.info(`Feature ${key} is ${enabled ? "on" : "off"}, decided by ${source}.`);
    }
  });
}
