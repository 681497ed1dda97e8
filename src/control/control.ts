import { type Device, deviceContext, type User, userContext } from "../core/context";
import { type Catalog, type Channel, TELEMETRY } from "../core/definitions";
import { anyOf, type Disposable, Emitter, type Event } from "../core/events";
import type { Snapshot } from "../core/flags";
import type { Log } from "../core/log";
import type { Scope } from "../core/scope";
import { FeatureToggle } from "../core/toggles";
import type { Send } from "../platform/platform";
import type { Storage } from "../platform/storage";
import { FIRST_ANSWER_MS, Follower, type Timing } from "../sources/follower";
import type { Source } from "../sources/source";
import type { State } from "./api";
import { Features } from "./features/features";
import type { NextStart } from "./features/next-start";
import { FlagStore } from "./flag-store";
import { KillSwitch, verdicts } from "./kill-switch";
import { Memory } from "./memory";
import { Run } from "./run";
import type { Settings } from "./settings/settings";

interface Options {
  catalog: Catalog;
  channel: Channel;
  settings: Settings;
  log: Log;
  /** The user's consent to telemetry. */
  consent: { readonly isGiven: boolean; readonly onDidChange: Event<unknown> };
  /** Without it, nothing is remembered. `id` stands for this version and service. */
  stored?: { storage: Storage; id: string; address?: string };
  nextStart?: NextStart;
  /** The service's, for the notice that it cannot be reached. */
  host?: string;
  waitMs?: number;
  timing?: Timing;
  onStartFailed?: (error: unknown) => void;
}

/** Release control without the editor: it turns flags and settings into decisions. */
export class Control {
  state: State = "starting";
  /** Who is signed in. */
  user?: User;
  readonly follower: Follower;
  readonly flags: FlagStore;
  readonly features: Features;
  readonly toggles: FeatureToggle<string>;
  /** Resolves when what is stored has been read. Call `start` after that. */
  readonly loaded: Promise<unknown>;
  readonly ready: Promise<State>;

  readonly #updated = new Emitter();
  /** Fires whenever anything was looked at again, be it only the service's health. */
  readonly onDidUpdate = this.#updated.event;
  readonly #changed = new Emitter();
  /** Fires when the state or a value has changed. */
  readonly onDidChange = this.#changed.event;

  readonly #killSwitch: KillSwitch;
  readonly #memory?: Memory;
  readonly #runs: Run[] = [];
  readonly #subscription: Disposable;
  #resolveReady!: (state: State) => void;
  /** Runs for as long as the start waits for the service. */
  #patience?: ReturnType<typeof setTimeout>;
  #device?: Device;
  #supplied?: Snapshot;
  #isDisposed = false;

  constructor(private readonly options: Options) {
    const { catalog, settings, log, stored, nextStart, waitMs = FIRST_ANSWER_MS } = options;
    const verdict = stored && {
      ...stored,
      records: stored.storage.open(verdicts, { only: stored.id }),
    };
    this.#memory = stored && new Memory(stored.storage, stored.id, stored.address);
    this.loaded = Promise.all([verdict?.records.loaded, this.#memory?.loaded, nextStart?.loaded]);
    this.ready = new Promise((resolve) => (this.#resolveReady = resolve));

    this.#killSwitch = new KillSwitch(verdict);
    this.follower = new Follower("The flag service", catalog, log, options.timing);
    this.flags = new FlagStore(catalog, this.follower.holdings, this.#killSwitch);
    this.features = new Features(catalog, nextStart);
    this.toggles = new FeatureToggle<string>(settings, catalog.toggles, log);

    this.#memory?.onDidChange(() => this.#device && this.#recall());
    verdict?.records.onDidChange(() => this.#device && this.update());
    this.follower.onDidChange(() => {
      this.#remember();
      this.update();
    });
    this.#subscription = anyOf(
      settings.onDidChange,
      options.consent.onDidChange,
    )(() => this.update());
    if (waitMs > 0) this.#patience = setTimeout(() => this.#stopWaiting(), waitMs);
    this.update();
  }

  /** @param send to hold the source's stream open with */
  start(source: Source | undefined, device: Device, send?: Send): void {
    this.#recall();
    this.follower.setUser(this.user && userContext(device, this.user));
    if (source) void this.follower.start(source, deviceContext(device), send);
    this.#device = device;
    this.update();
  }

  /** Whether an event may be sent right now. */
  get mayReport(): boolean {
    // The device's values change first, and nothing may be sent while the others catch up.
    const served = this.follower.holdings.device?.get(TELEMETRY)?.vetted;
    const isAllowed = served !== false && this.flags.values[TELEMETRY] !== false;
    const { settings, consent } = this.options;
    return this.state === "enabled" && isAllowed && settings.remoteFlags && consent.isGiven;
  }

  whileEnabled(start: (scope: Scope) => unknown, feature?: string): void {
    this.#runs.push(new Run(start, feature, this.options.log, this.options.onStartFailed));
    this.#followRuns();
  }

  identify(user: User | undefined): void {
    this.user = user;
    if (this.#device) this.follower.setUser(user && userContext(this.#device, user));
    this.update();
  }

  /** Flags evaluated elsewhere, perhaps for a user. They hold until the extension is disabled. */
  supply(snapshot: Snapshot, user: User | undefined): void {
    this.#supplied = snapshot;
    this.user = user;
    this.update();
  }

  async dispose(): Promise<void> {
    this.#isDisposed = true;
    clearTimeout(this.#patience);
    this.#subscription.dispose();
    this.#followRuns();
    this.follower.dispose();
    this.#resolveReady(this.state);
    await Promise.all(this.#runs.map((run) => run.ended));
  }

  /** The one place where anything changes, so that no listener sees half a change. */
  update(): void {
    if (this.#isDisposed) return;
    const { channel, settings, host, log } = this.options;
    const { follower } = this;
    follower.setPaused(!settings.remoteFlags);
    const earlier = this.state;
    this.#decide();
    if (this.state !== "enabled" && this.#supplied) this.#supplied = this.user = undefined;

    const isUnreachable = this.state !== "starting" && follower.health.state === "unreachable";
    const flagsChanged = this.flags.update(this.#supplied, isUnreachable ? host : undefined);
    const featuresChanged = this.features.update(
      {
        extensionEnabled: this.state === "enabled",
        channel,
        flags: this.flags.snapshot,
        account: this.user,
        choices: settings.choices,
      },
      this.#supplied !== undefined,
    );
    follower.source?.allowEvents?.(this.mayReport);
    const stateChanged = this.state !== earlier;
    if (stateChanged) log.info(`This version is ${this.state}.`);
    this.#followRuns();
    this.#updated.fire();
    if (stateChanged || flagsChanged || featuresChanged) this.#changed.fire();
  }

  #decide(): void {
    if (!this.#device) return;
    const { holdings, standing, health } = this.follower;
    this.#killSwitch.weigh(holdings.device);
    const isAsking = !standing.fault && !["off", "not_configured"].includes(health.state);
    // A feature that needs a reload is decided now, so a user who is known already counts.
    const awaitsUser = this.user && !holdings.user && !this.#killSwitch.disabled;
    if (this.#patience !== undefined && isAsking && (!standing.answeredAt || awaitsUser)) return;
    clearTimeout(this.#patience);
    this.#patience = undefined;
    this.state = this.#killSwitch.disabled ? "disabled" : "enabled";
    this.#resolveReady(this.state);
  }

  #stopWaiting(): void {
    this.#patience = undefined;
    this.update();
  }

  /** Ends come first, and in reverse, as in one scope. A start may itself change what is wanted. */
  #followRuns(): void {
    const isWanted = ({ feature }: Run) =>
      this.state === "enabled" &&
      !this.#isDisposed &&
      (!feature || this.features.isEnabled(feature));
    for (const run of this.#runs.toReversed()) if (!isWanted(run)) run.want(false);
    for (const run of [...this.#runs]) run.want(isWanted(run));
  }

  #recall(): void {
    const flags = this.#memory?.flags;
    if (flags) this.follower.recall(flags);
    this.#remember();
  }

  #remember(): void {
    const { holdings, standing } = this.follower;
    if (!this.#memory || !holdings.device || !standing.answeredAt || this.#isDisposed) return;
    const { flags, isAhead } = holdings.toKeep();
    this.#memory.keep(holdings.device, flags, isAhead);
  }
}
