import { BLOCKED_FEATURES, type Catalog } from "../../../core/definitions";
import { flagTypesOf, listFlagOf } from "../../../core/flags";
import { quote } from "../../../core/text";
import type { PlainSections } from "../plain/schema";
import { type Path, type Remark, suggestion, warn } from "../remarks";
import { allFlags, isForClients, type Rules } from "../rules";

/** A file that may be another extension's can only be checked for misspellings. */
type Scope = "misspellings" | "every unknown name";

/** Checks names against a catalog. An older version may know more of them, so it only warns. */
export function* reviewNames(
  rules: Rules,
  plain: PlainSections,
  catalog: Catalog,
  scope: Scope,
): Generator<Remark> {
  const declared = [...flagTypesOf(catalog).keys()];
  const features = Object.keys(catalog.features);
  const flags = allFlags(rules);
  const prerequisites = new Set(
    [...flags.values()].flatMap((flag) => flag.prerequisites.map(({ key }) => key)),
  );

  function* reviewFeature(path: Path, name: string) {
    if (features.includes(name)) return;
    const meant = features.find((key) => key.toLowerCase() === name.trim().toLowerCase());
    const question = suggestion(name, features);
    if (meant && path[0] !== "features") {
      yield warn(path, `${quote(name)} blocks nothing. Write ${meant}.`);
    } else if (question || scope === "every unknown name") {
      yield warn(path, `${quote(name)} is not a feature in the catalog.${question}`);
    }
  }

  function* reviewKey(path: Path, key: string) {
    const question = suggestion(key, declared);
    if (/^ide\.(global|features|segment)\./.test(key)) {
      yield warn(path, `${key} is not a flag of release control.${question || " Is it misspelt?"}`);
    } else if (question || scope === "every unknown name") {
      yield warn(path, `${key} is not in the catalog.${question}`);
    }
  }

  for (const [key, flag] of flags) {
    const path = [Object.hasOwn(rules.flags, key) ? "flags" : "flagValues", key];
    const ownKey = listFlagOf(key) ?? key;
    if (!declared.includes(ownKey) && isForClients(flag) && !prerequisites.has(key)) {
      yield* reviewKey(path, key);
    }
    if (ownKey !== BLOCKED_FEATURES) continue;
    for (const [at, list] of flag.variations.entries()) {
      const place = path[0] === "flags" ? [...path, "variations", at] : path;
      for (const [position, name] of [list].flat().entries()) {
        if (typeof name === "string") yield* reviewFeature([...place, position], name);
      }
    }
  }
  for (const name of Object.keys(plain.features)) yield* reviewFeature(["features", name], name);
}
