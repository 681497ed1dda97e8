import { open as openCustom } from "./custom";
import { open as openRules } from "./rules/source";
import type { Sources } from "./source";

/** The sources of `signalbox/rules`. */
export const sources: Sources = {
  rulesUrl: openRules,
  fetchFlags: openCustom,
};
