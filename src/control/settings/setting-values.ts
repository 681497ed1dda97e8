import type { Catalog } from "../../core/definitions";
import type { Switches } from "../../core/features";
import { isRecord } from "../../core/json";
import { quote } from "../../core/text";
import type { SettingsStore } from "./settings-store";

export type SettingValues = ReturnType<typeof readAll>;

/** Every key, with its default. All but the toggles are the user's alone, never a workspace's. */
export function readAll(
  store: SettingsStore,
  catalog: Catalog,
  addressKeys: readonly string[],
  complain: (problem: string) => void,
) {
  const ignore = (key: string, value: unknown, expected: string) =>
    complain(`The setting ${key} is ignored: ${quote(value)} is not ${expected}.`);

  function entries(key: string, value: unknown): [string, unknown][] {
    if (value !== undefined && !isRecord(value)) ignore(key, value, "an object");
    return isRecord(value) ? Object.entries(value) : [];
  }

  function switches(key: string, value: unknown): Switches {
    const known: Record<string, boolean> = {};
    for (const [feature, on] of entries(key, value)) {
      if (!Object.hasOwn(catalog.features, feature))
        ignore(`${key}.${feature}`, feature, "a feature");
      else if (typeof on !== "boolean") ignore(`${key}.${feature}`, on, "true or false");
      else known[feature] = on;
    }
    return known;
  }

  function text(key: string): string | undefined {
    const value = store.read(key).user;
    if (typeof value === "string") return value.trim() || undefined;
    if (value !== undefined) complain(`The setting ${key} is ignored: it is not text.`);
    return undefined;
  }

  function flag(key: string, byDefault: boolean): boolean {
    const value = store.read(key).user ?? byDefault;
    if (typeof value !== "boolean") ignore(key, value, "true or false");
    return typeof value === "boolean" ? value : byDefault;
  }

  const toggles = store.read("experimentalFeatureFlags");
  return {
    features: switches("features", store.read("features").user),
    accountFeatures: Object.fromEntries(
      entries("accountFeatures", store.read("accountFeatures").user)
        .map(
          ([account, value]) => [account, switches(`accountFeatures.${account}`, value)] as const,
        )
        .filter(([account]) => {
          const named = /^[^/]+\/[^/]+$/.test(account);
          if (!named) ignore(`accountFeatures.${account}`, account, "<organization id>/<user id>");
          return named;
        }),
    ),
    experimentalFeatureFlags: toggles.workspace ?? toggles.user,
    remoteFlags: flag("remoteFlags", true),
    /** By key. They are read once, so a change needs a reload. */
    addresses: Object.fromEntries(addressKeys.map((key) => [key, text(key)])),
  };
}
