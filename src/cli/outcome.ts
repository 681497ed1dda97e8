import { noticesIn } from "../core/notices";

export type Outcome = "enabled" | "deprecated" | "disabled";

/** From the values of the kill switch and the notices. */
export function outcomeOf(enable: unknown, notices: unknown): Outcome {
  if (enable === false) return "disabled";
  return noticesIn(notices).some(({ type }) => type === "deprecation") ? "deprecated" : "enabled";
}
