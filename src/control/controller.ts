import { type Device, type User, userContext } from "../core/context";
import { decide, type Decision, type DecisionInput, hasChanged, type State } from "../core/decide";
import { type Catalog, type Channel, TELEMETRY } from "../core/definitions";
import { anyOf, type Disposable, Emitter, type Event } from "../core/events";
import { type Health, healthOf } from "../core/health";
import { lookupOf } from "../core/json";
import type { FlagLayer } from "../core/layer";
import type { Log } from "../core/log";
import type { FlagState } from "../core/state/state";
import type { FlagStore } from "../sources/flag-store";
import { FIRST_ANSWER_MS, type Source } from "../sources/source";
import type { Settings } from "./settings/settings";

interface ControllerOptions {
  catalog: Catalog;
  channel: Channel;
  settings: Settings;
  log: Log;
  /** The user's consent to telemetry. */
  consent: { readonly isGiven: boolean; readonly onDidChange: Event<unknown> };
  waitMs?: number;
}

/** A flag service, with what was stored of it already in its store. */
export interface Connection {
  device: Device;
  store: FlagStore;
  /** It is absent if no service is configured. */
  source?: Source;
  /** What messages call the service. */
  host: string;
}

/** Gathers what `decide` needs, calls it when any of that changes, and announces the result. */
export class Controller {
  readonly ready: Promise<State>;

  readonly #updated = new Emitter();
  /** Fires after every decision, even one that changed only the service's health. */
  readonly onDidUpdate = this.#updated.event;
  readonly #changed = new Emitter();
  /** Fires when the state or a value has changed. */
  readonly onDidChange = this.#changed.event;

  #decision: Decision;
  #values = lookupOf<unknown>([]);
  #enabled = lookupOf<boolean>([]);
  #input: Pick<DecisionInput, "user" | "layer" | "forcedState" | "mayWait">;
  /** In order of creation, so the innermost is last. */
  readonly #overrides = new Set<readonly [feature: string, enabled: boolean]>();
  #connection?: Connection;
  /** It is there while the source is being followed. */
  #following?: AbortController;

  readonly #subscription: Disposable;
  readonly #waitTimer?: ReturnType<typeof setTimeout>;
  #resolveReady?: (state: State) => void;
  #isDisposed = false;

  constructor(private readonly options: ControllerOptions) {
    const { settings, consent, waitMs = FIRST_ANSWER_MS } = options;
    this.ready = new Promise((resolve) => {
      this.#resolveReady = resolve;
    });
    this.#input = { mayWait: waitMs > 0 };
    if (waitMs > 0) this.#waitTimer = setTimeout(() => this.#set({ mayWait: false }), waitMs);
    this.#subscription = anyOf(settings.onDidChange, consent.onDidChange)(() => this.#update());
    this.#decision = this.#decide();
    this.#buildLookups();
  }

  get decision(): Decision {
    return this.#decision;
  }

  /** The flags' values alone, for the quickest read. */
  get values() {
    return this.#values;
  }

  /** Whether each feature is on, for the quickest read. */
  get enabled() {
    return this.#enabled;
  }

  get flagState(): FlagState | undefined {
    return this.#connection?.store.state;
  }

  get source(): Source | undefined {
    return this.#connection?.source;
  }

  get health(): Health {
    if (!this.#connection?.source) return { state: "not_configured" };
    return healthOf(this.#connection.store.state, !this.options.settings.remoteFlags);
  }

  /** Whether the user and the publisher both allow telemetry. */
  get hasConsent(): boolean {
    const { settings, consent } = this.options;
    const values = [this.flagState?.device.flags?.get(TELEMETRY)?.value, this.#values[TELEMETRY]];
    return !values.includes(false) && settings.remoteFlags && consent.isGiven;
  }

  /** Whether an exposure or a metric may be sent. */
  get mayReport(): boolean {
    return this.#decision.state === "enabled" && this.hasConsent;
  }

  connect(connection: Connection): void {
    if (this.#isDisposed) return connection.store.dispose();
    this.#connection = connection;
    connection.store.onDidReduce(() => this.#update());
    this.identify(this.#input.user);
  }

  identify(user: User | undefined): void {
    this.#input = { ...this.#input, user };
    if (!this.#connection) return this.#update();
    const { store, device } = this.#connection;
    store.dispatch({ kind: "user", context: user && userContext(device, user) });
  }

  /** The layer holds until the next one, or until the extension is disabled. */
  setLayer(layer: FlagLayer): void {
    this.#set({ layer });
  }

  forceState(forcedState: "enabled" | "disabled"): void {
    this.#set({ forcedState });
  }

  override(feature: string, enabled: boolean): Disposable {
    if (!Object.hasOwn(this.options.catalog.features, feature)) {
      throw new Error(`There is no feature "${feature}" to override.`);
    }
    const override = [feature, enabled] as const;
    this.#overrides.add(override);
    this.#update();
    return {
      dispose: () => {
        this.#overrides.delete(override);
        this.#update();
      },
    };
  }

  dispose(): void {
    this.#isDisposed = true;
    clearTimeout(this.#waitTimer);
    this.#subscription.dispose();
    this.#connection?.store.dispose();
    this.#following?.abort();
    this.source?.events.close();
    this.#resolveReady?.(this.#decision.state);
  }

  #set(change: Partial<DecisionInput>): void {
    this.#input = { ...this.#input, ...change };
    this.#update();
  }

  /** The one place where a decision changes, so that no listener sees half a change. */
  #update(): void {
    if (this.#isDisposed) return;
    this.#followSetting();
    const before = this.#decision;
    const after = this.#decide(before);
    const isChanged = hasChanged(before, after);
    this.#decision = after;
    if (isChanged) this.#buildLookups();
    this.source?.events.allow(this.mayReport);

    if (after.state !== before.state) {
      if (after.state === "disabled") this.#input = { ...this.#input, layer: undefined };
      clearTimeout(this.#waitTimer);
      this.#resolveReady?.(after.state);
    }
    this.#updated.fire();
    if (isChanged) this.#changed.fire();
  }

  #decide(previous?: Decision): Decision {
    const { catalog, channel, settings } = this.options;
    const input = {
      ...this.#input,
      catalog,
      channel,
      choices: settings.choices,
      flagState: this.flagState,
      host: this.#following && this.#connection?.host,
      overrides: Object.fromEntries(this.#overrides),
    };
    return decide(input, previous);
  }

  #buildLookups(): void {
    const { flags, features } = this.#decision;
    this.#values = lookupOf(Array.from(flags, ([key, { value }]) => [key, value]));
    this.#enabled = lookupOf(Array.from(features, ([key, { enabled }]) => [key, enabled]));
  }

  /** While `remoteFlags` is off, nothing is sent. */
  #followSetting(): void {
    const { source } = this;
    const following = this.#following;
    if (!source || this.options.settings.remoteFlags === (following !== undefined)) return;
    this.#following = following ? undefined : new AbortController();
    following?.abort();
    if (this.#following) void source.follow(this.#following.signal);
  }
}
