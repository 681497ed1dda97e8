import { type Seen, toStored } from "../../core/answers";
import { type Device, deviceContext, userContext } from "../../core/context";
import type { Catalog } from "../../core/definitions";
import { Emitter } from "../../core/events";
import { layerFlags, type Snapshot } from "../../core/flags";
import { randomId } from "../../core/hash";
import type { Log } from "../../core/log";
import { hostOf, type Service, sourceOf } from "../../core/service";
import type { Send } from "../../platform/platform";
import { type Account, userOf } from "../../protocol/account";
import type { Fallback, FlagReport } from "../../protocol/flag-report";
import { projectHealth } from "../../protocol/project-health";
import { openSource } from "../../sources/choose";
import { FIRST_ANSWER_MS, Follower } from "../../sources/follower";

interface Evaluating {
  catalog: Catalog;
  device: Device;
  services: Record<"ide" | "ccloud", Service>;
  periodMs?: number;
  log: Log;
}

/** The cache that every flag read is answered from. */
export class FlagService {
  snapshot: Snapshot = new Map();
  account?: Account;
  /** Whether the first poll has ended, or has had its time. */
  isSettled = false;

  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #ide: Follower;
  readonly #ccloud: Follower;
  readonly #waiting: (() => void)[] = [];
  readonly #passingKey = randomId();
  #told = "";
  #patience?: NodeJS.Timeout;

  constructor(private readonly evaluating: Evaluating) {
    const { catalog, log, periodMs } = evaluating;
    this.#ide = new Follower("The IDE flag project", catalog, log, { periodMs });
    this.#ccloud = new Follower("The Confluent Cloud flag project", catalog, log, { periodMs });
    for (const project of this.#projects) project.onDidChange(() => this.#update());
    this.#update();
  }

  start(send: Send): void {
    const { services, log } = this.evaluating;
    const follow = async (project: Follower, service: Service) => {
      const source = await openSource(service, { send, log });
      if (source) await project.start(source, deviceContext(this.#deviceFor(project)));
    };
    this.#patience = setTimeout(() => this.#settle(), FIRST_ANSWER_MS);
    const polls = [follow(this.#ide, services.ide), follow(this.#ccloud, services.ccloud)];
    void Promise.all(polls).then(() => this.#settle());
  }

  /** Runs `read` now, unless the first poll is still worth waiting for. */
  whenSettled<T>(read: () => T): T | Promise<T> {
    if (this.isSettled) return read();
    return new Promise<void>((resolve) => this.#waiting.push(resolve)).then(read);
  }

  async refresh(): Promise<void> {
    await Promise.all(this.#projects.map((project) => project.refresh()));
  }

  setAccount(account: Account | undefined): void {
    this.account = account;
    // Confluent's rules know the organization as `org.resource_id`.
    const user = account && { ...userOf(account), organization: undefined };
    for (const project of this.#projects) {
      project.setUser(user && userContext(this.#deviceFor(project), user));
    }
    this.#update();
  }

  /** What the editor knows. Without it, a restart during an outage would lift every block. */
  setFallback({ values, remembered, live }: Fallback): void {
    const at = Date.now();
    const given = new Map<string, Seen>(Object.entries(remembered?.ide ?? {}));
    for (const [key, value] of Object.entries(values ?? {})) given.set(key, { value, at });
    // Bare values come from an editor that does not say how old they are.
    const isCurrent = live ?? (values !== undefined && !this.#ide.standing.answeredAt);
    this.#ide.told = live ? given : undefined;
    if (values ?? remembered?.ide) this.#ide.recall(given, isCurrent);
    if (remembered?.ccloud) this.#ccloud.recall(new Map(Object.entries(remembered.ccloud)));
  }

  report(): FlagReport {
    const { holdings, standing } = this.#ccloud;
    return {
      data: Array.from(this.snapshot, ([key, { value, source }]) => ({ key, value, source })),
      projects: {
        ide: projectHealth(this.#ide.health),
        ccloud: projectHealth(this.#ccloud.health),
      },
      device: deviceContext(this.evaluating.device),
      account: this.account,
      remember: standing.answeredAt && holdings.device ? toStored(holdings.device) : undefined,
    };
  }

  dispose(): void {
    clearTimeout(this.#patience);
    for (const project of this.#projects) project.dispose();
  }

  get #projects(): Follower[] {
    return [this.#ide, this.#ccloud];
  }

  /** The key that a rules file is evaluated with lasts, and so is sent to no other project. */
  #deviceFor(project: Follower): Device {
    const { device, services } = this.evaluating;
    const isSecret = project === this.#ccloud && services.ide.rulesUrl;
    return isSecret ? { ...device, key: this.#passingKey } : device;
  }

  #settle(): void {
    if (this.isSettled) return;
    clearTimeout(this.#patience);
    this.isSettled = true;
    this.#update();
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  #update(): void {
    const { catalog, services } = this.evaluating;
    const [ide, ccloud] = this.#projects.map(({ holdings }) => holdings.user ?? holdings.device);
    const configured = [services.ide, services.ccloud].find(sourceOf);
    this.snapshot = layerFlags(
      catalog,
      [
        { ledger: ide, name: this.#ide.standing.answeredAt ? "ide" : "editor" },
        { ledger: ccloud, name: "ccloud" },
      ],
      configured && !ide && !ccloud ? hostOf(configured) : undefined,
    );
    // Neither another good poll nor a new version of the same value is a change.
    const { data, projects } = this.report();
    const states = Object.values(projects).map(({ state, last_error }) => [state, last_error]);
    const told = JSON.stringify([data, states, this.account, this.isSettled]);
    if (told === this.#told) return;
    this.#told = told;
    this.#changed.fire();
  }
}
