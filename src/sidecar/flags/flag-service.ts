import type { StoredFlag } from "../../core/answers";
import type { Device } from "../../core/context";
import type { Catalog } from "../../core/definitions";
import { Emitter } from "../../core/events";
import type { Snapshot } from "../../core/flags";
import { randomId } from "../../core/hash";
import { sameJson } from "../../core/json";
import type { Log } from "../../core/log";
import { hostOf, type Service, sourceOf } from "../../core/service";
import { withDefaults } from "../../core/snapshot";
import type { Send } from "../../platform/platform";
import { type Account, userOf } from "../../protocol/account";
import type { Fallback, FlagReport } from "../../protocol/flag-report";
import { FIRST_ANSWER_MS } from "../../sources/source";
import { FlagProject, listOf } from "./project";

interface FlagServiceOptions {
  catalog: Catalog;
  device: Device;
  services: Record<"ide" | "ccloud", Service>;
  periodMs?: number;
  log: Log;
}

/** The cache that every flag read is answered from. It holds the two projects. */
export class FlagService {
  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;

  readonly #ide: FlagProject;
  readonly #ccloud: FlagProject;
  readonly #waiting: (() => void)[] = [];
  #snapshot: Snapshot = new Map();
  #account?: Account;
  #isSettled = false;
  #lastAnnounced?: unknown;
  #settleTimer?: NodeJS.Timeout;

  constructor(private readonly options: FlagServiceOptions) {
    const { device, services } = options;
    this.#ide = new FlagProject("ide", { ...options, service: services.ide });
    // The key that a rules file is evaluated with lasts, and so is sent to no other project.
    const key = services.ide.rulesUrl ? randomId() : device.key;
    this.#ccloud = new FlagProject("ccloud", {
      ...options,
      service: services.ccloud,
      device: { ...device, key },
    });
    for (const project of this.#projects) project.store.onDidReduce(() => this.#update());
    this.#update();
  }

  get snapshot(): Snapshot {
    return this.#snapshot;
  }

  get account(): Account | undefined {
    return this.#account;
  }

  /** Whether the first poll has ended, or has had its time. */
  get isSettled(): boolean {
    return this.#isSettled;
  }

  start(send: Send): void {
    this.#settleTimer = setTimeout(() => this.#settle(), FIRST_ANSWER_MS);
    const firstPolls = this.#projects.map((project) => project.follow(send));
    void Promise.all(firstPolls).then(() => this.#settle());
  }

  /** Runs `read` now, unless the first poll is still worth waiting for. */
  whenSettled<T>(read: () => T): T | Promise<T> {
    if (this.#isSettled) return read();
    return new Promise<void>((resolve) => this.#waiting.push(resolve)).then(read);
  }

  async refresh(): Promise<void> {
    await Promise.all(this.#projects.map((project) => project.refresh()));
  }

  setAccount(account: Account | undefined): void {
    this.#account = account;
    // Confluent's rules know the organization as `org.resource_id`.
    const user = account && { ...userOf(account), organization: undefined };
    for (const project of this.#projects) project.identify(user);
  }

  /** Takes what the editor knows. Without it, a restart during an outage would lift every block. */
  setFallback({ values, remembered, live }: Fallback): void {
    const flags = new Map<string, StoredFlag>(Object.entries(remembered?.ide ?? {}));
    const at = Date.now();
    for (const [key, value] of Object.entries(values ?? {})) flags.set(key, { value, at });
    this.#ide.setEditorFlags(live ? flags : undefined);
    // Bare values come from an editor that does not say how old they are.
    const isCurrent = live ?? (values !== undefined && !this.#ide.hasAnswered);
    const hasFlags = (values ?? remembered?.ide) !== undefined;
    if (hasFlags && isCurrent) this.#ide.store.dispatch({ kind: "shared", flags });
    else if (hasFlags) this.#ide.recall(flags);
    if (remembered?.ccloud) this.#ccloud.recall(new Map(Object.entries(remembered.ccloud)));
  }

  report(): FlagReport {
    return {
      data: listOf(this.#snapshot),
      projects: { ide: this.#ide.health, ccloud: this.#ccloud.health },
      device: this.#ide.store.state.device.context,
      account: this.#account,
      layers: { ide: this.#ide.layer(), ccloud: this.#ccloud.layer() },
      remember: this.#ccloud.toRemember(),
    };
  }

  dispose(): void {
    clearTimeout(this.#settleTimer);
    for (const project of this.#projects) project.dispose();
  }

  get #projects(): FlagProject[] {
    return [this.#ide, this.#ccloud];
  }

  #settle(): void {
    if (this.#isSettled) return;
    clearTimeout(this.#settleTimer);
    this.#isSettled = true;
    this.#update();
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  #update(): void {
    const { catalog, services } = this.options;
    const configured = [services.ide, services.ccloud].find(sourceOf);
    const knowsNothing = this.#projects.every(({ store }) => !store.state.device.flags);
    const unreachableHost = configured && knowsNothing ? hostOf(configured) : undefined;
    const layers = this.#projects.map((project) => project.readings());
    this.#snapshot = withDefaults(catalog, layers, unreachableHost);

    // Neither another good poll nor a new version of the same value is a change.
    const report = this.report();
    const states = Object.values(report.projects).map(({ state, last_error }) => [
      state,
      last_error,
    ]);
    const announced = [report.data, report.layers, states, this.#account, this.#isSettled];
    if (sameJson(announced, this.#lastAnnounced)) return;
    this.#lastAnnounced = announced;
    this.#changed.fire();
  }
}
