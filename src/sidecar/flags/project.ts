import type { StoredFlags } from "../../core/answers";
import { type Device, deviceContext, type User, userContext } from "../../core/context";
import type { Catalog } from "../../core/definitions";
import type { Snapshot } from "../../core/flags";
import { healthOf } from "../../core/health";
import type { Log } from "../../core/log";
import { type Service, sourceOf } from "../../core/service";
import { readingsOf } from "../../core/snapshot";
import { userCache } from "../../core/state/answer";
import { outranks, sameValues, STALE_MS, toStored } from "../../core/state/cache";
import type { Send } from "../../platform/platform";
import type { FlagReport, ProjectLayer } from "../../protocol/flag-report";
import { type ProjectHealth, projectHealth } from "../../protocol/project-health";
import { sources } from "../../sources/all-sources";
import { FlagStore } from "../../sources/flag-store";
import { logProblems } from "../../sources/problem-log";
import type { Source } from "../../sources/source";

const titles = { ide: "The IDE flag project", ccloud: "The Confluent Cloud flag project" };

interface ProjectOptions {
  catalog: Catalog;
  device: Device;
  service: Service;
  periodMs?: number;
  log: Log;
}

export function listOf(snapshot: Snapshot): FlagReport["data"] {
  return Array.from(snapshot, ([key, { value, source }]) => ({ key, value, source }));
}

/** One flag project that the sidecar follows. */
export class FlagProject {
  readonly store: FlagStore;
  readonly #ended = new AbortController();
  #source?: Source;
  #editorFlags?: StoredFlags;

  constructor(
    private readonly name: keyof typeof titles,
    private readonly options: ProjectOptions,
  ) {
    this.store = new FlagStore(options.catalog, deviceContext(options.device));
    logProblems(this.store, titles[name], options.log);
  }

  get hasAnswered(): boolean {
    return this.store.state.answeredAt !== undefined;
  }

  get health(): ProjectHealth {
    if (!sourceOf(this.options.service)) return { state: "not_configured" };
    return projectHealth(healthOf(this.store.state));
  }

  /** Resolves when the first poll has ended. */
  async follow(send: Send): Promise<void> {
    const { service, periodMs, log } = this.options;
    const option = sourceOf(service);
    if (!option) return;
    const { store } = this;
    const isFollowedElsewhere = () => this.#agreesWithEditor();
    const open = sources[option];
    this.#source = await open({ service, store, send, log, periodMs, isFollowedElsewhere });
    if (!this.#ended.signal.aborted) await this.#source.follow(this.#ended.signal);
  }

  async refresh(): Promise<void> {
    await this.#source?.refresh();
  }

  identify(user: User | undefined): void {
    this.store.dispatch({ kind: "user", context: user && userContext(this.options.device, user) });
  }

  /** The device's flags as an editor has them that the service is answering, if one is. */
  setEditorFlags(flags: StoredFlags | undefined): void {
    this.#editorFlags = flags;
  }

  /** Takes what the editor remembers. The first poll may have come before this, and been stale. */
  recall(flags: StoredFlags): void {
    this.store.dispatch({ kind: "stored", stored: { flags } });
    const { device, rules } = this.store.state;
    if (!this.hasAnswered || !device.flags) return;
    const own = toStored(device.flags);
    const staleMs = rules ? Infinity : STALE_MS;
    const newer = [...flags].filter(([key, flag]) =>
      outranks(flag, own.get(key) ?? { version: rules?.sequence }, Date.now(), staleMs),
    );
    if (newer.length === 0) return;
    this.store.dispatch({ kind: "shared", flags: new Map([...own, ...newer]) });
  }

  /** The values for whoever is signed in, and otherwise for the device. */
  readings(): Snapshot {
    return readingsOf(userCache(this.store.state), this.#sourceName);
  }

  layer(): ProjectLayer {
    const { device, user } = this.store.state;
    return {
      device: listOf(readingsOf(device.flags, this.#sourceName)),
      user: user?.flags && listOf(this.readings()),
    };
  }

  toRemember(): FlagReport["remember"] {
    const { flags } = this.store.state.device;
    return this.hasAnswered && flags ? Object.fromEntries(toStored(flags)) : undefined;
  }

  dispose(): void {
    this.store.dispose();
    this.#ended.abort();
  }

  /** Until the project has answered this process, a current value can only be the editor's. */
  get #sourceName(): string {
    return this.hasAnswered ? this.name : "editor";
  }

  #agreesWithEditor(): boolean {
    const { flags } = this.store.state.device;
    if (!this.#editorFlags || !this.hasAnswered || !flags) return false;
    return sameValues(this.#editorFlags, toStored(flags));
  }
}
