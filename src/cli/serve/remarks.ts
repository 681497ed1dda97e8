import { quote } from "../../core/text";

export type Path = (string | number)[];

export interface Remark {
  path: Path;
  message: string;
  /** A file with a fatal remark is not served. */
  fatal: boolean;
}

export const refuse = (path: Path, message: string): Remark => ({ path, message, fatal: true });
export const warn = (path: Path, message: string): Remark => ({ path, message, fatal: false });

/** What LaunchDarkly's engine reads, and what its exports have besides. */
const knownFields = {
  flag: [
    "on",
    "variations",
    "offVariation",
    "fallthrough",
    "rules",
    "targets",
    "contextTargets",
    "prerequisites",
    "salt",
    "clientSide",
    "clientSideAvailability",
    "key",
    "version",
    "deleted",
    "trackEvents",
    "trackEventsFallthrough",
    "debugEventsUntilDate",
    "samplingRatio",
    "excludeFromSummaries",
    "migration",
    "description",
  ],
  rule: ["id", "clauses", "variation", "rollout", "trackEvents", "description", "ref"],
  clause: ["contextKind", "attribute", "op", "values", "negate"],
  rollout: ["kind", "contextKind", "variations", "bucketBy", "seed"],
  notice: ["message", "suggestion", "id", "type", "url"],
};

export function* unknownFields(path: Path, kind: keyof typeof knownFields, fields: object) {
  for (const field of Object.keys(fields)) {
    if (field.startsWith("_") || knownFields[kind].includes(field)) continue;
    yield warn([...path, field], `${quote(field)} is not a field of a ${kind}, and does nothing.`);
  }
}
