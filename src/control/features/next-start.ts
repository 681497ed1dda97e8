import * as v from "valibot";
import { featureLayers, type Resolution } from "../../core/features";
import { sameJson } from "../../core/json";
import { type Log, messageOf } from "../../core/log";
import type { Records } from "../../platform/records";

/** The layers that can depend on what only a sidecar knows: the account, and a second project. */
export const lateResolutionSchema = v.object({
  enabled: v.boolean(),
  source: v.picklist(["account", "remote", "allowlist"]),
});
export type LateResolution = v.InferOutput<typeof lateResolutionSchema>;

/**
 * A feature that needs a reload gets its value before there is a sidecar. So what the sidecar's
 * knowledge decides is kept for the next start, or no reload would ever apply it.
 */
export class NextStart {
  readonly #saved = new Map<string, LateResolution | undefined>();

  constructor(
    private readonly records: Records<LateResolution>,
    private readonly log: Log,
  ) {}

  /** What the last run left, if that is a stronger layer than any that is known now. */
  recall(key: string, now: Resolution): Resolution {
    const left = this.records.entries.get(key);
    const rank = ({ source }: Resolution) => featureLayers.indexOf(source);
    return left && rank(left) < rank(now) ? left : now;
  }

  keep(key: string, resolution: Resolution): void {
    const late = v.is(lateResolutionSchema, resolution) ? resolution : undefined;
    const before = this.#saved.has(key) ? this.#saved.get(key) : this.records.entries.get(key);
    if (sameJson(late, before)) return;
    this.#saved.set(key, late);
    (late ? this.records.put(key, late) : this.records.delete(key)).catch((error: unknown) =>
      this.log.warn(`The next value of ${key} was not saved: ${messageOf(error)}`),
    );
  }
}
