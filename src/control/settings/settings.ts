import type { Catalog } from "../../core/definitions";
import { type Disposable, Emitter } from "../../core/events";
import type { Choices } from "../../core/features";
import { sameJson } from "../../core/json";
import { type Log, warnOnce } from "../../core/log";
import { readSettings, type SettingValues } from "./setting-values";
import type { SettingsStore } from "./settings-store";

/** The typed, observable settings. A wrong value gives the default and a log line, and is never rewritten. */
export class Settings {
  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #warn: (problems: string[]) => void;
  readonly #subscription: Disposable;
  #values: SettingValues;

  constructor(
    readonly store: SettingsStore,
    private readonly catalog: Catalog,
    log: Log,
    private readonly addressKeys: readonly string[] = [],
  ) {
    this.#warn = warnOnce(log);
    this.#values = this.#read();
    this.#subscription = store.onDidChange(() => {
      const before = this.#values;
      this.#values = this.#read();
      if (!sameJson(before, this.#values)) this.#changed.fire();
    });
  }

  get<K extends keyof SettingValues>(key: K): SettingValues[K] {
    return this.#values[key];
  }

  get remoteFlags(): boolean {
    return this.get("remoteFlags");
  }

  get choices(): Choices {
    return { user: this.get("features"), accounts: this.get("accountFeatures") };
  }

  dispose(): void {
    this.#subscription.dispose();
  }

  #read(): SettingValues {
    const problems: string[] = [];
    const values = readSettings(this.store, this.catalog, this.addressKeys, (problem) =>
      problems.push(problem),
    );
    this.#warn(problems);
    return values;
  }
}
