import { type Catalog, KILL_SWITCH, NOTICES } from "../core/definitions";
import { type FlagValues, layerFlags, type Snapshot } from "../core/flags";
import { type Lookup, lookupOf, sameEntries } from "../core/json";
import type { Holdings } from "../sources/holdings";
import type { KillSwitch } from "./kill-switch";

/** The snapshot that makes flag reads synchronous. */
export class FlagStore {
  snapshot: Snapshot = new Map();
  /** The snapshot's values alone, for the quickest read. */
  values: Lookup<unknown> = lookupOf([]);

  constructor(
    private readonly catalog: Catalog,
    private readonly holdings: Pick<Holdings, "device" | "user">,
    private readonly killSwitch: Pick<KillSwitch, "disabled" | "hasHeard">,
  ) {}

  /**
   * Returns whether a value changed.
   * @param supplied another supplier's flags, which replace those of the holdings
   */
  update(supplied: Snapshot | undefined, unreachableHost: string | undefined): boolean {
    const { device, user } = this.holdings;
    const layers = [{ ledger: user ?? device, name: "remote" }];
    const snapshot = supplied
      ? new Map(supplied)
      : layerFlags(this.catalog, layers, unreachableHost);

    // Only the device's own verdict counts, whatever a user or a supplier has for this flag.
    const { disabled, hasHeard } = this.killSwitch;
    const { origin, at, vetted } = device?.get(KILL_SWITCH) ?? {};
    const isRemembered = disabled !== undefined || vetted === true;
    const source =
      hasHeard && origin === "heard" ? "remote" : isRemembered ? "remembered" : "default";
    snapshot.set(KILL_SWITCH, { value: !disabled, source, at });
    if (disabled) snapshot.set(NOTICES, { value: disabled.notices, source, at });

    const values = valuesIn(snapshot);
    const changed = !sameEntries(values, valuesIn(this.snapshot));
    this.snapshot = snapshot;
    if (changed) this.values = lookupOf(values);
    return changed;
  }
}

function valuesIn(snapshot: Snapshot): FlagValues {
  return new Map(Array.from(snapshot, ([key, { value }]) => [key, value]));
}
