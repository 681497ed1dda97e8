import type { Catalog } from "../../core/definitions";
import type { Switches } from "../../core/features";
import { isRecord } from "../../core/json";
import { quote } from "../../core/text";
import type { SettingsStore } from "./settings-store";

export type SettingValues = ReturnType<typeof readSettings>;

/** Reads every setting, or gives its default. Only the toggles may come from a workspace. */
export function readSettings(
  store: SettingsStore,
  catalog: Catalog,
  addressKeys: readonly string[],
  report: (problem: string) => void,
) {
  const ignore = (key: string, value: unknown, expected: string) =>
    report(`The setting ${key} is ignored: ${quote(value)} is not ${expected}.`);

  function entries(key: string, value: unknown): [string, unknown][] {
    if (value !== undefined && !isRecord(value)) ignore(key, value, "an object");
    return isRecord(value) ? Object.entries(value) : [];
  }

  function switches(key: string, value: unknown): Switches {
    const known: Record<string, boolean> = {};
    for (const [feature, on] of entries(key, value)) {
      const path = `${key}.${feature}`;
      if (!Object.hasOwn(catalog.features, feature)) ignore(path, feature, "a feature");
      else if (typeof on !== "boolean") ignore(path, on, "true or false");
      else known[feature] = on;
    }
    return known;
  }

  function accountSwitches(key: string): Record<string, Switches> {
    const accounts: Record<string, Switches> = {};
    for (const [account, value] of entries(key, store.read(key).user)) {
      const path = `${key}.${account}`;
      if (/^[^/]+\/[^/]+$/.test(account)) accounts[account] = switches(path, value);
      else ignore(path, account, "<organization id>/<user id>");
    }
    return accounts;
  }

  function text(key: string): string | undefined {
    const value = store.read(key).user;
    if (typeof value === "string") return value.trim() || undefined;
    if (value !== undefined) report(`The setting ${key} is ignored: it is not text.`);
    return undefined;
  }

  function boolean(key: string, byDefault: boolean): boolean {
    const value = store.read(key).user ?? byDefault;
    if (typeof value !== "boolean") ignore(key, value, "true or false");
    return typeof value === "boolean" ? value : byDefault;
  }

  const toggles = store.read("experimentalFeatureFlags");
  return {
    features: switches("features", store.read("features").user),
    accountFeatures: accountSwitches("accountFeatures"),
    experimentalFeatureFlags: toggles.workspace ?? toggles.user,
    remoteFlags: boolean("remoteFlags", true),
    /** The settings that name a service. They are used at activation, so a change needs a reload. */
    addresses: Object.fromEntries(addressKeys.map((key) => [key, text(key)])),
  };
}
