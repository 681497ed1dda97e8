import { ActiveFeatureKeys, type SignalboxCatalog } from "../catalog";
import type { ReleaseControl } from "../control";

/** The library's published members, over Signalbox's own catalog. */
export type SignalboxControl = ReleaseControl<SignalboxCatalog>;

export function activeToggles(control: Pick<SignalboxControl, "isFeatureActive">) {
  return Object.values(ActiveFeatureKeys).filter((key) => control.isFeatureActive(key));
}
