import type { Reasons } from "../../control";
import type { Disposable } from "../../core/events";
import type { Log } from "../../core/log";

export function traceEvaluations(
  reasons: Pick<Reasons, "features" | "onDidUpdate">,
  log: Log,
): Disposable {
  return reasons.onDidUpdate(() => {
    for (const [key, { enabled, source }] of reasons.features) {
      log.info(`Feature ${key} is ${enabled ? "on" : "off"}, decided by ${source}.`);
    }
  });
}
