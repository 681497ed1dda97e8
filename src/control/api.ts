import type { Attributes, User } from "../core/context";
import type { State } from "../core/decide";
import type {
  Catalog,
  Channel,
  FeatureKey,
  FlagKey,
  FlagValue,
  ToggleKey,
} from "../core/definitions";
import type { Disposable } from "../core/events";
import type { Health } from "../core/health";
import type { Log } from "../core/log";
import type { Scope } from "../core/scope";
import type { FetchFlags, Region } from "../core/service";

export type { State };

/** A read of `experiment`, or a call of `track`. */
export type UsageEvent =
  { kind: "exposure"; key: string; value: unknown } | { kind: "metric"; key: string };

/** What `onEvent` gets. */
export type ControlEvent = UsageEvent | { kind: "state"; state: "enabled" | "disabled" };

export interface Explanation<Value = unknown> {
  value: Value;
  /** For a flag `remote`, `remembered` or `default`. For a feature, the layer that decided. */
  source: string;
  /** When the service said so, in ISO 8601, if the value is the service's. */
  at?: string;
}

/** What release control has decided. Every read is synchronous, and none touches the network. */
export interface Decisions<C extends Catalog> {
  readonly state: State;
  /** Resolves once the state is no longer `starting`, which takes `waitMs` at most. */
  readonly ready: Promise<State>;
  readonly health: Health;
  /** A `vscode.Event`. Fires when the state, a flag's value or a feature's value has changed. */
  readonly onDidChange: (
    // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- as VS Code has it
    listener: (event: void) => unknown,
    thisArg?: unknown,
    disposables?: Disposable[],
  ) => Disposable;
  flag<K extends FlagKey<C>>(key: K): FlagValue<C, K>;
  isEnabled(feature: FeatureKey<C>): boolean;
  isFeatureActive(toggle: ToggleKey<C>): boolean;
  /** A flag's or a feature's value, and where it came from. */
  explain<K extends FlagKey<C> | FeatureKey<C>>(
    key: K,
  ): Explanation<K extends FlagKey<C> ? FlagValue<C, K> : boolean>;
  /** Reads a variation and, where telemetry is allowed, records the exposure. */
  experiment<K extends FlagKey<C>>(key: K): FlagValue<C, K>;
  /** Records an experiment's outcome, where telemetry is allowed. */
  track(metric: string): void;
  /** Only in a test host. Reach it through `overrideFeature` of `signalbox/testing`. */
  readonly override?: (feature: FeatureKey<C>, enabled: boolean) => Disposable;
}

export interface Lifecycle<C extends Catalog> {
  /**
   * Calls `start` whenever the extension is enabled and `feature`, if given, is on. When that ends,
   * whatever `start` has added to the scope or has returned is disposed.
   */
  whileEnabled(start: (scope: Scope) => unknown, feature?: FeatureKey<C>): void;
  /**
   * Resolves once the state is decided and the starts that are under way have ended, which is waited
   * for ten seconds at most. Return it from `activate()` if VS Code must find what they register.
   */
  readonly started: Promise<void>;
  /** Says who is signed in, for rules and allow lists. `undefined` signs out. */
  identify(user: User | undefined): void;
  /** Ends everything, and resolves when every teardown has ended. Return it from `deactivate()`. */
  dispose(): Promise<void>;
}

export interface ReleaseControl<C extends Catalog> extends Decisions<C>, Lifecycle<C> {
  /**
   * Registers a command for the extension's whole life. It waits for `started`. While the extension
   * is disabled, or `feature` is off, the command says so and does not run.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as VS Code has it
  command(id: string, run: (...args: any[]) => unknown, feature?: FeatureKey<C>): void;
}

/**
 * Name one source at most. With none, the extension runs on its defaults and sends nothing. The
 * `signalbox` block of package.json takes the same options, and these beat it.
 */
export interface ReleaseControlOptions<C extends Catalog> {
  /** The default has only the flags of release control itself. */
  catalog?: C;
  /** Begins your settings and context keys, as in `<prefix>.features`. The default is your name. */
  prefix?: string;

  /** A file that `signalbox publish` wrote, on any https host. Of a list, each is tried in turn. */
  rulesUrl?: string | readonly string[];
  /** What `signalbox keygen` printed. Only a rules file signed by one of these is accepted. */
  publicKey?: string | readonly string[];

  /** A LaunchDarkly environment. */
  clientSideId?: string;
  /** LaunchDarkly's instance. The default is `us`. */
  region?: Region;
  /** A Relay Proxy, or `signalbox serve`. It beats `region`. */
  baseUrl?: string;

  /** A server that speaks OpenFeature's remote evaluation protocol. */
  ofrepUrl?: string;

  /** Asks any other service. It resolves to a plain object that has each flag's value, by key. */
  fetchFlags?: FetchFlags;

  /** The device's key is new at each `activation` (the default), or drawn once for an `install`. */
  identity?: "activation" | "install";
  /** Your own, added to the device context. */
  attributes?: Attributes;
  /** How long the start waits for the service. The default is 2,000; 0 starts on what is remembered. */
  waitMs?: number;
  /** The default is 60, and 300 for a rules file. The flag `ide.global.pollSeconds` beats it. */
  pollSeconds?: number;
  /** The default is `release`. A development or test host is always `debug`. */
  channel?: Channel;
  /** Gets each exposure, metric and change of state, while the user allows telemetry. */
  onEvent?: (event: ControlEvent) => unknown;
  /** The default is an output channel of its own. If yours has `show`, Show Log calls it. */
  log?: Log & { show?(): void };
}
