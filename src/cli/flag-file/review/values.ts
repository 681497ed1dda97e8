import { BLOCKED_FEATURES, type Catalog, NOTICES } from "../../../core/definitions";
import { expectations, vetFlags } from "../../../core/flags";
import { isRecord } from "../../../core/json";
import { quote } from "../../../core/text";
import { type Path, refuse, type Remark, unknownFields, warn } from "../remarks";

/** Holds one value against the catalog. The file may be another extension's, with more in it. */
export function* reviewValue(
  path: Path,
  key: string,
  value: unknown,
  catalog: Catalog,
): Generator<Remark> {
  const { values, problems } = vetFlags(catalog, new Map([[key, value]]));
  for (const problem of problems) yield (values.has(key) ? warn : refuse)(path, problem);
  if (/^ide\.(global|features|segment)\./.test(key) && !expectations(catalog).has(key)) {
    yield warn(path, `${key} is not a flag of release control. Is it misspelt?`);
  }

  const entries: unknown[] = Array.isArray(value) ? value : [];
  for (const [at, entry] of entries.entries()) {
    if (key === NOTICES && isRecord(entry)) yield* unknownFields([...path, at], "notice", entry);
    if (key !== BLOCKED_FEATURES) continue;
    const meant = Object.keys(catalog.features).find(
      (feature) =>
        feature !== entry && feature.toLowerCase() === String(entry).trim().toLowerCase(),
    );
    if (meant) yield warn([...path, at], `${quote(entry)} blocks nothing. Write ${meant}.`);
  }
}
