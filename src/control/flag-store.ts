import type { User } from "../core/context";
import { type Catalog, KILL_SWITCH, NOTICES } from "../core/definitions";
import { type FlagValues, layerFlags, type Snapshot, vetFlags } from "../core/flags";
import { type Lookup, lookupOf, sameEntries } from "../core/json";
import { type Log, warnOnce } from "../core/log";
import type { KillSwitch } from "./kill-switch";
import type { FlagSource } from "../sources/source";

/** The snapshot that makes flag reads synchronous. */
export class FlagStore {
  snapshot: Snapshot = new Map();
  /** The snapshot's values alone, for the quickest read. */
  values: Lookup<unknown> = lookupOf([]);
  /** The embedded client's last good values. */
  served?: FlagValues;
  /** A sidecar's values. They hold while it is down, and go when the extension is disabled. */
  supplied?: { snapshot: Snapshot; account?: User };
  readonly #warn: (problems: string[]) => void;

  constructor(
    private readonly catalog: Catalog,
    private readonly source: FlagSource,
    log: Log,
  ) {
    this.#warn = warnOnce(log);
  }

  get account(): User | undefined {
    return this.supplied?.account;
  }

  vetServed(): FlagValues | undefined {
    if (!this.source.values) return undefined;
    const { values, problems } = vetFlags(this.catalog, this.source.values, this.served);
    this.#warn(problems);
    return (this.served = values);
  }

  /** Returns whether a value changed. */
  update({ state, verdict, hasHeard }: KillSwitch): boolean {
    if (state !== "enabled") this.supplied = undefined;
    const unreachable = state !== "starting" && this.source.health.state === "unreachable";
    const snapshot = this.supplied
      ? new Map(this.supplied.snapshot)
      : layerFlags(this.catalog, [["editor", this.served]], unreachable);

    // Only the embedded client's verdict counts, whatever a sidecar has for this flag.
    const source = hasHeard ? "editor" : verdict.enabled ? "default" : "remembered";
    snapshot.set(KILL_SWITCH, { value: verdict.enabled, source });
    if (!verdict.enabled) snapshot.set(NOTICES, { value: verdict.notices, source });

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
