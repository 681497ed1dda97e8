import { isRecord } from "../../../core/json";
import { nearMiss } from "../../../core/nearest";
import { PLAIN_SECTIONS } from "../plain/schema";
import { type Path, refuse, type Remark, suggestion } from "../remarks";

const SECTIONS = [...PLAIN_SECTIONS, "flagValues", "flags", "segments"];

/** Finds a file of some other shape. Taken as a flag file, it would have no flags, or wrong ones. */
export function reviewShape(json: unknown): Remark[] {
  if (!isRecord(json)) return [];
  const managed = managementFlagIn(json);
  if (managed) {
    const message =
      "This is the shape of LaunchDarkly's management API. Use the export that its SDKs read: GET https://sdk.launchdarkly.com/sdk/latest-all, with the environment's SDK key.";
    return [refuse(managed, message)];
  }
  const keys = Object.keys(json).filter((key) => key !== "$schema");
  const hasSection = keys.some((key) => SECTIONS.includes(key));
  return keys
    .filter((key) => !hasSection || looksLikeSection(key, json[key]))
    .map((key) => {
      const cure = suggestion(key, SECTIONS) || ` A flag file has ${SECTIONS.join(", ")}.`;
      return refuse([key], `${key} is unknown.${cure}`);
    });
}

/** Other keys may be an export's own, or may only hold anchors. */
function looksLikeSection(key: string, value: unknown): boolean {
  if (SECTIONS.includes(key) || key.startsWith("_")) return false;
  const isEntry = (item: unknown) => isRecord(item) && "versions" in item;
  const hasEntries = Array.isArray(value) && value.some(isEntry);
  return hasEntries || nearMiss(key, SECTIONS) !== undefined;
}

function managementFlagIn(json: Record<string, unknown>): Path | undefined {
  if (isManagementFlag(json)) return [];
  for (const group of ["flags", "items"]) {
    const entries = json[group];
    if (typeof entries !== "object" || !entries) continue;
    const found = Object.entries(entries).find(([, entry]) => isManagementFlag(entry));
    if (found) return [group, found[0]];
  }
  return undefined;
}

function isManagementFlag(flag: unknown): boolean {
  if (!isRecord(flag) || !Array.isArray(flag.variations)) return false;
  const isWrapped = (variation: unknown) =>
    isRecord(variation) && "_id" in variation && "value" in variation;
  return "environments" in flag || flag.variations.some(isWrapped);
}
