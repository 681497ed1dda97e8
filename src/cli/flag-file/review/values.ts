import { type Catalog, NOTICES } from "../../../core/definitions";
import { checkValue, flagTypesOf, listFlagOf } from "../../../core/flags";
import { isRecord } from "../../../core/json";
import { nearMiss } from "../../../core/nearest";
import { quote } from "../../../core/text";
import { type Path, refuse, type Remark, suggestion, warn } from "../remarks";

/** Without one of these, a notice is dropped or no longer deprecates. */
const DECISIVE_FIELDS = ["message", "type"];
const NOTICE_FIELDS = [
  ...DECISIVE_FIELDS,
  "suggestion",
  "id",
  "url",
  "fixedIn",
  "goBackTo",
  "disables",
  "afterGoingBack",
];

/** Checks one value of a flag against the type that the catalog gives it. */
export function* reviewValue(
  path: Path,
  key: string,
  value: unknown,
  catalog: Catalog,
): Generator<Remark> {
  const problems: string[] = [];
  const isUsable = checkValue(flagTypesOf(catalog), key, value, problems)?.value !== undefined;
  for (const problem of problems) yield (isUsable ? warn : refuse)(path, problem);
  if ((listFlagOf(key) ?? key) !== NOTICES || !Array.isArray(value)) return;
  for (const [at, notice] of value.entries()) {
    if (isRecord(notice)) yield* reviewNotice([...path, at], notice);
  }
}

function* reviewNotice(path: Path, notice: object): Generator<Remark> {
  for (const field of Object.keys(notice)) {
    if (field.startsWith("_") || NOTICE_FIELDS.includes(field)) continue;
    const question = suggestion(field, NOTICE_FIELDS);
    const message = `${quote(field)} is not a field of a notice, and does nothing.${question}`;
    yield (nearMiss(field, DECISIVE_FIELDS) ? refuse : warn)([...path, field], message);
  }
}
