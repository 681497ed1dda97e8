import { open } from "./rules/source";
import type { OpenSource } from "./source";

/** The sources of `signalbox/rules`. */
export const openSource: OpenSource = async (service, surroundings) =>
  service.rulesUrl === undefined ? undefined : open(service.rulesUrl, service, surroundings);
