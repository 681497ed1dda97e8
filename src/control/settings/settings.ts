import { type User, accountKey } from "../../core/context";
import type { Catalog } from "../../core/definitions";
import { type Disposable, Emitter } from "../../core/events";
import type { Choices } from "../../core/features";
import { isRecord, sameJson } from "../../core/json";
import { type Log, warnOnce } from "../../core/log";
import { createQueue } from "../../platform/queues";
import { quote } from "../../core/text";
import { readSettings, type SettingValues } from "./setting-values";
import type { SettingsStore } from "./settings-store";

/** The typed, observable settings. A wrong value gives the default and a log line, and is never rewritten. */
export class Settings {
  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #enqueue = createQueue();
  readonly #warn: (problems: string[]) => void;
  readonly #subscription: Disposable;
  #values: SettingValues;

  constructor(
    private readonly store: SettingsStore,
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

  /** Saves a choice for the account if there is one, else for the user. */
  choose(feature: string, enabled: boolean, account?: User): Promise<void> {
    if (!account) return this.#edit("features", (user) => ({ ...user, [feature]: enabled }));
    const key = accountKey(account);
    return this.#edit("accountFeatures", (accounts) => ({
      ...accounts,
      [key]: { ...editable(`accountFeatures.${key}`, accounts[key]), [feature]: enabled },
    }));
  }

  /** Keys that this version does not know stay: they may be a newer version's. */
  async resetChoices(): Promise<void> {
    const unknownOnly = (switches: Record<string, unknown>) =>
      keep(switches, ([key]) => !Object.hasOwn(this.catalog.features, key));
    await this.#edit("features", unknownOnly);
    await this.#edit("accountFeatures", (accounts) => {
      const cleared = Object.entries(accounts).map(
        ([key, value]) => [key, isRecord(value) ? unknownOnly(value) : value] as const,
      );
      return keep(Object.fromEntries(cleared), ([, value]) => value !== undefined);
    });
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

  #edit(key: string, change: (value: Record<string, unknown>) => unknown): Promise<void> {
    return this.#enqueue(async () => {
      const before = this.store.read(key).user;
      const after = change(editable(key, before));
      if (!sameJson(before, after)) await this.store.write(key, after);
    });
  }
}

/** Refuses a value that is not an object, since writing over it would lose what the user typed. */
function editable(key: string, value: unknown = {}): Record<string, unknown> {
  if (isRecord(value)) return value;
  throw new Error(`The setting ${key} is ${quote(value)}, not an object. Mend or remove it first.`);
}

/** The entries that pass, or `undefined` if none does. */
function keep(record: Record<string, unknown>, passes: (entry: [string, unknown]) => boolean) {
  const kept = Object.entries(record).filter(passes);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}
