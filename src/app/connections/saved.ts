import { isRecord } from "../../core/json";
import type { RecordKind } from "../../platform/records";

export interface SavedConnection {
  /** With the mask in place of each secret. A type that is not known may be a newer version's. */
  spec: Record<string, unknown> & { name: string; type: string };
  /** New at each save. It names the entry in SecretStorage, so a spec never meets another's secrets. */
  revision: string;
}

export const savedConnections: RecordKind<SavedConnection> = {
  name: "connections",
  read(data) {
    const { spec, revision } = isRecord(data) ? data : {};
    const { name, type } = isRecord(spec) ? spec : {};
    const isSound =
      typeof name === "string" && typeof type === "string" && typeof revision === "string";
    return isSound && isRecord(spec) ? { spec: { ...spec, name, type }, revision } : undefined;
  },
};
