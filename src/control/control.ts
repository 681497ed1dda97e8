import type { User } from "../core/context";
import { type Catalog, type Channel, TELEMETRY } from "../core/definitions";
import { anyOf, type Disposable, Emitter, type Event } from "../core/events";
import type { Snapshot } from "../core/flags";
import { type Log, messageOf } from "../core/log";
import { createScope, type Scope } from "../core/scope";
import { FeatureToggle } from "../core/toggles";
import type { Decisions, Lifecycle, State } from "./api";
import { Features } from "./features/features";
import { type LateResolution, NextStart } from "./features/next-start";
import type { FlagSource } from "../sources/source";
import { FlagStore } from "./flag-store";
import { KillSwitch, type VerdictMemory } from "./kill-switch";
import type { Settings } from "./settings/settings";
import type { Records } from "../platform/records";

/** The user's consent to telemetry, and the only way out for an event. */
export interface TelemetryGate {
  readonly isOpen: boolean;
  readonly onDidChange: Event<unknown>;
  send(kind: "exposure" | "metric", key: string): void;
}

interface Parts<C extends Catalog> {
  catalog: C;
  channel: Channel;
  source: FlagSource;
  memory: VerdictMemory;
  /** Needed only where there is a sidecar, and a feature that needs a reload. */
  nextStart?: Records<LateResolution>;
  settings: Settings;
  telemetry: TelemetryGate;
  log: Log;
  /** Scoped overrides exist only if this is set. */
  underTest: boolean;
}

/** Release control without the editor: it turns flags and settings into decisions. */
export class Control<C extends Catalog = Catalog> implements Lifecycle {
  readonly killSwitch: KillSwitch;
  readonly flags: FlagStore;
  readonly features: Features;
  readonly toggles: FeatureToggle<string>;
  readonly decisions: Decisions<C>;
  state: State = "starting";

  readonly #updated = new Emitter();
  /** Fires whenever anything was looked at again, be it only the service's state. */
  readonly onDidUpdate = this.#updated.event;
  readonly #changed = new Emitter();
  readonly #life = createScope((error) => this.#report(error));
  readonly #starters: ((scope: Scope) => unknown)[] = [];
  #enabled?: Scope & Disposable;

  constructor(readonly parts: Parts<C>) {
    const { catalog, source, memory, settings, telemetry, log } = parts;
    this.toggles = new FeatureToggle<string>(settings, catalog.toggles, log);
    this.flags = new FlagStore(catalog, source, log);
    this.features = new Features(catalog, parts.nextStart && new NextStart(parts.nextStart, log));
    this.killSwitch = new KillSwitch(
      memory,
      source.health.state !== "not_configured",
      log,
      parts.nextStart?.loaded,
    );
    this.#life.add(
      this.killSwitch,
      source.onDidChange(() => {
        this.killSwitch.hear(this.flags.vetServed());
        this.#update();
      }),
      anyOf(
        this.killSwitch.onDidDecide,
        settings.onDidChange,
        telemetry.onDidChange,
      )(() => this.#update()),
    );
    this.decisions = this.#decisions();
    this.#update();
  }

  whileEnabled(start: (scope: Scope) => unknown): void {
    this.#starters.push(start);
    const scope = this.#enabled;
    if (scope) this.#guard(() => start(scope));
  }

  /** Flags evaluated elsewhere, perhaps for an account, which replace the embedded client's. */
  supply(snapshot: Snapshot, account: User | undefined): void {
    this.flags.supplied = { snapshot, account };
    this.#update();
  }

  dispose(): void {
    this.#life.dispose();
    this.#enabled?.dispose();
    this.#enabled = undefined;
  }

  /** The one place where anything changes, so that no listener sees half a change. */
  #update(): void {
    if (this.#life.signal.aborted) return;
    const { channel, settings, source } = this.parts;
    const stateChanged = this.state !== this.killSwitch.state;
    this.state = this.killSwitch.state;
    const flagsChanged = this.flags.update(this.killSwitch);
    const featuresChanged = this.features.update(
      {
        extensionEnabled: this.state === "enabled",
        channel,
        flags: this.flags.snapshot,
        account: this.flags.account,
        choices: settings.choices,
      },
      this.flags.supplied !== undefined,
    );
    source.allowEvents(this.#mayReport());
    if (stateChanged) this.#followState();
    this.#updated.fire();
    if (stateChanged || flagsChanged || featuresChanged) this.#changed.fire();
  }

  #followState(): void {
    this.parts.log.info(`This version is ${this.state}.`);
    this.#enabled?.dispose();
    this.#enabled = undefined;
    if (this.state !== "enabled") return;
    const scope = (this.#enabled = createScope((error) => this.#report(error)));
    for (const start of [...this.#starters]) this.#guard(() => start(scope));
  }

  #mayReport(): boolean {
    const { snapshot, served } = this.flags;
    // The embedded client hears of a change first, and must not send while the snapshot catches up.
    const allowed = snapshot.get(TELEMETRY)?.value !== false && served?.get(TELEMETRY) !== false;
    return this.state === "enabled" && allowed && this.parts.telemetry.isOpen;
  }

  #decisions(): Decisions<C> {
    const { catalog, telemetry, underTest } = this.parts;
    const state = () => this.state;
    const override = (feature: string, enabled: boolean) => {
      const revert = this.features.override(feature, enabled);
      this.#update();
      return {
        dispose: () => {
          revert();
          this.#update();
        },
      };
    };
    const decisions: Omit<Decisions<C>, "state"> = {
      ready: this.killSwitch.ready.then(state),
      onDidChange: (listener) => this.#changed.event(() => this.#guard(listener)),
      flag: (key) => this.flags.values[key],
      isEnabled: (feature) => this.features.isEnabled(feature),
      isFeatureActive: (toggle) => this.toggles.isFeatureActive(toggle),
      experiment: (key) => {
        const variation = this.flags.served?.get(key);
        if (variation === undefined) return catalog.flags[key]?.default;
        if (this.#mayReport()) telemetry.send("exposure", key);
        return variation;
      },
      track: (metric) => {
        if (this.#mayReport()) telemetry.send("metric", metric);
      },
      ...(underTest && { override }),
    };
    // A getter in the literal would make V8 keep it as a dictionary, and slow every read.
    return Object.defineProperty(decisions, "state", {
      get: state,
      enumerable: true,
    }) as Decisions<C>;
  }

  /** Somebody else's code must not be able to break the kill switch. */
  #guard(run: () => unknown): void {
    (async () => await run())().catch((error: unknown) => this.#report(error));
  }

  #report(error: unknown): void {
    this.parts.log.error(`A listener failed: ${messageOf(error)}`);
  }
}
