import type { UserChoices } from "../../control";
import { accountKey, type User } from "../../core/context";
import type { Catalog } from "../../core/definitions";
import { isRecord, sameJson } from "../../core/json";
import { quote } from "../../core/text";
import { createQueue } from "../../platform/queues";

/** Writes feature choices to the user's settings, one change after another. */
export class ChoiceWriter {
  readonly #enqueue = createQueue();

  constructor(
    private readonly store: UserChoices["store"],
    private readonly catalog: Catalog,
  ) {}

  /** Saves a choice for the account if there is one, and otherwise for the user. */
  choose(feature: string, enabled: boolean, account?: User): Promise<void> {
    if (!account) return this.#edit("features", (user) => ({ ...user, [feature]: enabled }));
    const key = accountKey(account);
    return this.#edit("accountFeatures", (accounts) => ({
      ...accounts,
      [key]: { ...editable(`accountFeatures.${key}`, accounts[key]), [feature]: enabled },
    }));
  }

  /** Keys that this version does not know stay: they may be a newer version's. */
  async reset(): Promise<void> {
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
