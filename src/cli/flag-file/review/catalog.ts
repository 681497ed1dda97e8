import { BLOCKED_FEATURES, type Catalog } from "../../../core/definitions";
import { expectations } from "../../../core/flags";
import { quote } from "../../../core/text";
import { nearMiss } from "../near-miss";
import { type Remark, warn } from "../remarks";
import { allFlags, isForClients, type Rules } from "../rules";

/** Holds a file against its own extension's catalog. An older version may read more, so it only warns. */
export function* reviewKeys(rules: Rules, catalog: Catalog): Generator<Remark> {
  const declared = [...expectations(catalog).keys()];
  const features = Object.keys(catalog.features);
  const flags = allFlags(rules);
  const needed = new Set(
    [...flags.values()].flatMap((flag) => flag.prerequisites.map(({ key }) => key)),
  );
  const hint = (name: string, names: string[]) => {
    const meant = nearMiss(name, names);
    return meant ? ` Is it ${meant}?` : "";
  };
  for (const [key, flag] of flags) {
    const path = [Object.hasOwn(rules.flags, key) ? "flags" : "flagValues", key];
    if (!declared.includes(key) && isForClients(flag) && !needed.has(key)) {
      yield warn(path, `${key} is not in the catalog.${hint(key, declared)}`);
    }
    if (key !== BLOCKED_FEATURES) continue;
    for (const name of flag.variations.flat()) {
      if (typeof name !== "string" || features.includes(name)) continue;
      yield warn(path, `${quote(name)} is not a feature in the catalog.${hint(name, features)}`);
    }
  }
}
