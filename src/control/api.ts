import type {
  Catalog,
  Channel,
  FeatureKey,
  FlagKey,
  FlagValue,
  ToggleKey,
} from "../core/definitions";
import type { Disposable, Event } from "../core/events";
import type { Log } from "../core/log";
import type { Scope } from "../core/scope";

export type State = "starting" | "enabled" | "disabled";

/** What release control has decided. Every read is synchronous, and none touches the network. */
export interface Decisions<C extends Catalog> {
  readonly state: State;
  /** Resolves once the state is no longer `starting`, which takes 2 s at most. */
  readonly ready: Promise<State>;
  /** Fires when the state, a flag's value or a feature's value has changed. */
  readonly onDidChange: Event;
  flag<K extends FlagKey<C>>(key: K): FlagValue<C, K>;
  isEnabled(feature: FeatureKey<C>): boolean;
  isFeatureActive(toggle: ToggleKey<C>): boolean;
  /** Reads a variation and, where telemetry is allowed, records the exposure. */
  experiment<K extends FlagKey<C>>(key: K): FlagValue<C, K>;
  /** Records an experiment's outcome, where telemetry is allowed. */
  track(metric: string): void;
  /** Only in a test host. Reach it through `overrideFeature` of `signalbox/testing`. */
  readonly override?: (feature: FeatureKey<C>, enabled: boolean) => Disposable;
}

export interface Lifecycle {
  /**
   * Calls `start` whenever the extension becomes enabled, and at once if it is. The kill switch
   * disposes whatever was added to the scope.
   */
  whileEnabled(start: (scope: Scope) => unknown): void;
}

export interface ReleaseControl<C extends Catalog> extends Decisions<C>, Lifecycle {
  /**
   * Registers a command for the extension's whole life. While the extension is disabled, or
   * `feature` is off, the command says so and does not run.
   */
  command(id: string, run: (...args: never[]) => unknown, feature?: FeatureKey<C>): void;
}

export interface ReleaseControlOptions<C extends Catalog> {
  catalog: C;
  /** Begins your settings and context keys, as in `<prefix>.features`. */
  prefix: string;
  /** Without one, the extension runs on its defaults and sends nothing. */
  clientSideId?: string;
  /** A Relay Proxy, or `signalbox serve`. The default is LaunchDarkly. */
  baseUrl?: string;
  /** The default is `release`. A development or test host is always `debug`. */
  channel?: Channel;
  /** The default is an output channel of its own. */
  log?: Log;
}
