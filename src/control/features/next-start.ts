import { featureLayers, type Resolution } from "../../core/features";
import { isRecord, sameJson } from "../../core/json";
import type { RecordKind, Records } from "../../platform/records";

/** The layers that can depend on what only another supplier of flags knows. */
const lateLayers = ["account", "remote", "allowlist"] as const;

export const lateResolutions: RecordKind<Resolution> = {
  name: "next-start",
  read(data) {
    const { enabled, source: stored } = isRecord(data) ? data : {};
    const source = lateLayers.find((layer) => layer === stored);
    return source && typeof enabled === "boolean" ? { enabled, source } : undefined;
  },
};

/**
 * A feature that needs a reload gets its value before another supplier has had its say. So what that
 * decides is kept for the next start, or no reload would ever apply it.
 */
export class NextStart {
  readonly loaded: Promise<void>;
  readonly #saved = new Map<string, Resolution | undefined>();

  constructor(private readonly records: Records<Resolution>) {
    this.loaded = records.loaded;
  }

  /** What the last run left, if that is a stronger layer than any that is known now. */
  recall(key: string, now: Resolution): Resolution {
    const left = this.records.entries.get(key);
    const rank = ({ source }: Resolution) => featureLayers.indexOf(source);
    return left && rank(left) < rank(now) ? left : now;
  }

  keep(key: string, resolution: Resolution): void {
    const late = lateResolutions.read(resolution);
    const before = this.#saved.has(key) ? this.#saved.get(key) : this.records.entries.get(key);
    if (sameJson(late, before)) return;
    this.#saved.set(key, late);
    void this.records.keep(key, late);
  }
}
