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
    if (!isRecord(spec) || typeof revision !== "string") return undefined;
    const { name, type } = spec;
    if (typeof name !== "string" || typeof type !== "string") return undefined;
    return { spec: { ...spec, name, type }, revision };
  },
};
