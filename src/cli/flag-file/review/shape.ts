import { isRecord } from "../../../core/json";
import { nearMiss } from "../near-miss";
import { type Path, refuse, type Remark } from "../remarks";

const SECTIONS = ["flagValues", "flags", "segments"];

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
    .filter((key) => !hasSection || nearMiss(key, SECTIONS))
    .map((key) =>
      refuse([key], `${key} is unknown: a flag file has flagValues, flags and segments.`),
    );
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
