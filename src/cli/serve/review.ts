import { deviceContext } from "../../core/context";
import type { Catalog } from "../../core/definitions";
import { quote } from "../../core/text";
import { isComparableVersion } from "../../core/versions";
import { refuse, type Path, type Remark, unknownFields, warn } from "./remarks";
import { reviewValue } from "./review-value";
import type { Clause, Flag, Rules } from "./rules";

const anyDevice = deviceContext({
  key: "",
  bucket: 0,
  os: {},
  attributes: { "sidecar.version": "" },
});

/** Finds what LaunchDarkly's engine would accept, and then quietly get wrong. */
export function* review(rules: Rules, catalog: Catalog): Generator<Remark> {
  for (const [key, value] of Object.entries(rules.flagValues)) {
    yield* reviewValue(["flagValues", key], key, value, catalog);
    if (Object.hasOwn(rules.flags, key))
      yield refuse(["flagValues", key], `${key} is in flags too.`);
  }
  for (const [key, flag] of Object.entries(rules.flags)) {
    for (const [at, value] of flag.variations.entries()) {
      yield* reviewValue(["flags", key, "variations", at], key, value, catalog);
    }
    for (const remark of reviewFlag(flag, rules)) {
      yield {
        ...remark,
        path: ["flags", key, ...remark.path],
        message: `${key}: ${remark.message}`,
      };
    }
  }
}

function* reviewFlag(flag: Flag, rules: Rules): Generator<Remark> {
  function* position(path: Path, variation: number | null | undefined) {
    if (typeof variation !== "number" || variation < flag.variations.length) return;
    yield refuse(path, `there is no variation ${variation}. They are numbered from 0.`);
  }
  function* outcome(path: Path, { variation, rollout }: Flag["fallthrough"]) {
    if (typeof variation !== "number" && !rollout)
      yield refuse(path, "a variation or a rollout is missing.");
    yield* position([...path, "variation"], variation);
    if (rollout) yield* unknownFields([...path, "rollout"], "rollout", rollout);
    for (const [at, share] of rollout?.variations.entries() ?? []) {
      yield* position([...path, "rollout", "variations", at], share.variation);
    }
  }

  yield* unknownFields([], "flag", flag);
  for (const [at, { key }] of flag.prerequisites.entries()) {
    if (Object.hasOwn(rules.flags, key) || Object.hasOwn(rules.flagValues, key)) continue;
    yield refuse(["prerequisites", at], `there is no flag ${quote(key)}.`);
  }
  if (!flag.on && typeof flag.offVariation !== "number") {
    yield warn(["on"], "it is off and has no offVariation, so it has no value.");
  }
  yield* position(["offVariation"], flag.offVariation);
  yield* outcome(["fallthrough"], flag.fallthrough);
  for (const kind of ["targets", "contextTargets"] as const) {
    for (const [at, target] of flag[kind].entries()) yield* position([kind, at], target.variation);
  }
  for (const [at, rule] of flag.rules.entries()) {
    yield* unknownFields(["rules", at], "rule", rule);
    yield* outcome(["rules", at], rule);
    if (rule.clauses.length === 0) yield warn(["rules", at], "a rule has no clauses.");
    for (const [place, clause] of rule.clauses.entries()) {
      yield* reviewClause(["rules", at, "clauses", place], clause, rules);
    }
  }
}

function* reviewClause(path: Path, clause: Clause, { segments }: Rules) {
  const { contextKind, attribute, op, values } = clause;
  yield* unknownFields(path, "clause", clause);
  if (!attribute && op !== "segmentMatch") yield refuse(path, "a clause has no attribute.");
  if (contextKind !== "device" && /^(sidecar|vscode|os|rollout)\./.test(attribute)) {
    yield warn(path, `a clause on ${attribute} matches nothing without "contextKind: device".`);
  }
  if (contextKind === "device" && op !== "segmentMatch" && !Object.hasOwn(anyDevice, attribute)) {
    yield warn(path, `a device has no attribute ${quote(attribute)}, so this matches nothing.`);
  }
  if (values.length === 0) yield warn(path, "a clause has no values.");
  for (const [at, value] of values.entries()) {
    if (op === "segmentMatch" && !Object.hasOwn(segments, String(value))) {
      yield refuse([...path, "values", at], `there is no segment ${quote(value)}.`);
    }
    if (op.startsWith("semVer") && !(typeof value === "string" && isComparableVersion(value))) {
      yield refuse(
        [...path, "values", at],
        `${op} cannot read ${quote(value)}. Write it like "1.2.0".`,
      );
    }
  }
}
