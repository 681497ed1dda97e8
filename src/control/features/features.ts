import type { Catalog } from "../../core/definitions";
import { type Circumstances, type Resolution, resolveFeature } from "../../core/features";
import { lookupOf } from "../../core/json";
import type { NextStart } from "./next-start";

export interface FeatureState extends Resolution {
  /** What a reload would make it, if that differs. */
  afterReload?: Resolution;
}

/** Every feature's current value, resolved ahead of time so that a read is a lookup. */
export class Features {
  states: ReadonlyMap<string, FeatureState> = new Map();
  /** Whether each is on, for the quickest read. */
  enabled = lookupOf<boolean>([]);
  /** The values that features which are not live got when the extension was first enabled. */
  readonly #locked = new Map<string, Resolution>();
  /** In order of creation, so the innermost is last. */
  readonly #overrides = new Set<readonly [feature: string, enabled: boolean]>();

  constructor(
    private readonly catalog: Catalog,
    private readonly nextStart?: NextStart,
  ) {}

  isEnabled(key: string): boolean {
    return this.enabled[key] === true;
  }

  /** Takes effect at the next `update`. Returns the function that reverts it. */
  override(feature: string, enabled: boolean): () => void {
    if (!Object.hasOwn(this.catalog.features, feature)) {
      throw new Error(`There is no feature "${feature}" to override.`);
    }
    const override = [feature, enabled] as const;
    this.#overrides.add(override);
    return () => this.#overrides.delete(override);
  }

  /**
   * Returns whether a feature went on or off.
   * @param isInformed whether another supplier of flags has had its say in the circumstances
   */
  update(circumstances: Circumstances, isInformed: boolean): boolean {
    const overrides = Object.fromEntries(this.#overrides);
    const states = new Map<string, FeatureState>();
    for (const [key, feature] of Object.entries(this.catalog.features)) {
      if (!feature.live && circumstances.extensionEnabled) {
        const unforced = resolveFeature(key, feature, circumstances);
        if (!this.#locked.has(key))
          this.#locked.set(key, this.nextStart?.recall(key, unforced) ?? unforced);
        if (isInformed) this.nextStart?.keep(key, unforced);
      }
      const now = resolveFeature(key, feature, { ...circumstances, overrides });
      const locked = this.#locked.get(key);
      // A block is the publisher's emergency brake, and cannot wait for a reload.
      const immediate = now.source === "blocked" || now.source === "test";
      const waits = locked && !immediate && locked.enabled !== now.enabled;
      states.set(key, waits ? { ...locked, afterReload: now } : now);
    }
    const changed = [...states].some(([key, { enabled }]) => enabled !== this.isEnabled(key));
    this.states = states;
    this.enabled = lookupOf(Array.from(states, ([key, { enabled }]) => [key, enabled]));
    return changed;
  }
}
