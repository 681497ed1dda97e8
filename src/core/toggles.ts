import type { AtMostFive } from "./definitions";
import type { Log } from "./log";
import { quote } from "./text";

const MAX_TOGGLES = 5;

/** Hides unfinished work. Its values are locked at construction. */
export class FeatureToggle<Key extends string> {
  readonly #active = new Set<string>();

  /**
   * @param settings gives the developer's `experimentalFeatureFlags`, as typed
   * @param declared has a property for each toggle, as an enum does
   */
  constructor(
    settings: { get(key: "experimentalFeatureFlags"): unknown },
    declared: Readonly<Record<Key, unknown>> & NoInfer<AtMostFive<Key>>,
    log: Pick<Log, "warn">,
  ) {
    const keys = Object.keys(declared);
    if (keys.length > MAX_TOGGLES) {
      throw new Error(
        `At most ${MAX_TOGGLES} experimental toggles are allowed, and there are ${keys.length}: ${keys.join(", ")}.`,
      );
    }
    for (const name of namesIn(settings.get("experimentalFeatureFlags"))) {
      const wanted = typeof name === "string" ? name.toLowerCase() : undefined;
      const key = keys.find((declaredKey) => declaredKey.toLowerCase() === wanted);
      if (key) this.#active.add(key);
      else log.warn(`experimentalFeatureFlags: ${quote(name)} is not a toggle, and is ignored.`);
    }
  }

  isFeatureActive(key: Key): boolean {
    return this.#active.has(key);
  }
}

function namesIn(setting: unknown): unknown[] {
  const entries: unknown[] = setting === undefined ? [] : [setting].flat();
  return entries
    .flatMap((entry) =>
      typeof entry === "string" ? entry.split(",").map((name) => name.trim()) : [entry],
    )
    .filter((name) => name !== "");
}
