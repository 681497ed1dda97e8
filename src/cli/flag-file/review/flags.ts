import { type Catalog, KILL_SWITCH } from "../../../core/definitions";
import { flagTypesOf } from "../../../core/flags";
import { quote } from "../../../core/text";
import { WHOLE } from "../../../sources/rules/bucket";
import { about, type Path, refuse, type Remark, unknownFields, warn } from "../remarks";
import { allFlags, type Flag, isForClients, type Rules, type Segment } from "../rules";
import { selectFlags } from "../selection";
import { reviewAttribute, reviewClauses, reviewKind } from "./clauses";
import { unreachedRules } from "./unreached";
import { reviewValue } from "./values";

/** Finds what LaunchDarkly's engine would accept, and then quietly get wrong. */
export function* reviewFlags(rules: Rules, catalog: Catalog): Generator<Remark> {
  const flags = allFlags(rules);
  const controlKeys = [...flags.keys()].filter((key) => key.startsWith("ide."));
  const segments = new Map(Object.entries(rules.segments));
  const control = selectFlags({ flags, segments }, controlKeys);
  for (const remark of reviewSections(rules, catalog)) {
    const [group, key] = remark.path;
    const isControl =
      (group === "flags" || group === "segments") && control[group].has(String(key));
    // A misspelt `rules` would otherwise revive every disabled install.
    yield remark.isMisspelling && isControl ? { ...remark, fatal: true } : remark;
  }
}

function* reviewSections(rules: Rules, catalog: Catalog): Generator<Remark> {
  yield* unknownFields([], "flag file", rules);
  for (const [key, value] of Object.entries(rules.flagValues)) {
    yield* reviewValue(["flagValues", key], key, value, catalog);
    if (Object.hasOwn(rules.flags, key)) {
      yield refuse(["flagValues", key], `${key} is in flags too.`);
    }
  }
  const expected = flagTypesOf(catalog);
  for (const [key, flag] of Object.entries(rules.flags)) {
    for (const [at, value] of flag.variations.entries()) {
      yield* reviewValue(["flags", key, "variations", at], key, value, catalog);
    }
    yield* about("flags", key, reviewFlag(flag, rules));
    if (key === KILL_SWITCH) yield* about("flags", key, reviewKillSwitch(flag));
    if (!isForClients(flag) && (expected.has(key) || key.startsWith("ide."))) {
      const field = flag.clientSideAvailability ? "clientSideAvailability" : "clientSide";
      yield warn(["flags", key, field], `${key} never reaches clients, because of its ${field}.`);
    }
  }
  for (const [key, segment] of Object.entries(rules.segments)) {
    yield* about("segments", key, reviewSegment(segment, rules));
  }
}

function* reviewFlag(flag: Flag, rules: Rules): Generator<Remark> {
  yield* unknownFields([], "flag", flag);
  for (const [at, { key, variation }] of flag.prerequisites.entries()) {
    const path = ["prerequisites", at];
    const needed = Object.hasOwn(rules.flags, key) ? rules.flags[key] : undefined;
    if (!needed && !Object.hasOwn(rules.flagValues, key)) {
      yield warn(path, `there is no flag ${quote(key)}, so everyone gets the off variation.`);
    } else if (variation >= (needed?.variations.length ?? 1)) {
      yield warn(path, `${key} has no variation ${variation}, so everyone gets the off variation.`);
    }
  }
  if (!flag.on && flag.offVariation === undefined) {
    yield warn(["on"], "it is off and has no offVariation, so it has no value.");
  }
  yield* reviewPosition(["offVariation"], flag, flag.offVariation);
  yield* reviewOutcome(["fallthrough"], flag, flag.fallthrough);
  for (const kind of ["targets", "contextTargets"] as const) {
    for (const [at, target] of flag[kind].entries()) {
      yield* unknownFields([kind, at], "target", target);
      yield* reviewKind([kind, at], target.contextKind);
      yield* reviewPosition([kind, at], flag, target.variation);
    }
  }
  for (const [at, rule] of flag.rules.entries()) {
    yield* unknownFields(["rules", at], "rule", rule);
    yield* reviewOutcome(["rules", at], flag, rule);
    yield* reviewClauses(["rules", at], rule.clauses, rules);
  }
  for (const at of unreachedRules(flag.rules)) {
    const { variation } = flag.rules[at] ?? {};
    const isRepeat = flag.rules.slice(0, at).every((rule) => rule.variation === variation);
    if (isRepeat && variation !== undefined) continue;
    const cause = "an earlier rule matches wherever it does, and only the first counts";
    yield warn(["rules", at], `rule ${at + 1} is never reached: ${cause}. Move it up.`);
  }
}

function* reviewPosition(path: Path, flag: Flag, variation: number | undefined) {
  if (variation === undefined || variation < flag.variations.length) return;
  yield refuse(path, `there is no variation ${variation}. They are numbered from 0.`);
}

function* reviewOutcome(path: Path, flag: Flag, { variation, rollout }: Flag["fallthrough"]) {
  yield* reviewPosition([...path, "variation"], flag, variation);
  if (!rollout?.variations.length) {
    if (variation === undefined) yield refuse(path, "a variation or a rollout is missing.");
    return;
  }
  const here = [...path, "rollout"];
  yield* unknownFields(here, "rollout", rollout);
  for (const [at, share] of rollout.variations.entries()) {
    yield* reviewPosition([...here, "variations", at], flag, share.variation);
  }
  if (variation !== undefined) yield warn(here, "a rollout beside a variation does nothing.");
  const total = rollout.variations.reduce((sum, { weight }) => sum + weight, 0);
  if (total !== WHOLE) {
    yield warn(here, `the weights add up to ${total}, and not to ${WHOLE}. 5% is 5000.`);
  }
  if (rollout.contextKind !== "device") {
    yield warn(
      here,
      'this rollout is not by device. Where no user is in the context, all get its first variation. Add "contextKind: device".',
    );
  } else if (rollout.bucketBy) yield* reviewAttribute(here, rollout.bucketBy, "device");
}

function* reviewKillSwitch({ targets, rules }: Flag) {
  const never = "matches nobody: the kill switch follows the device alone.";
  for (const [at, { contextKind = "user", values }] of targets.entries()) {
    if (contextKind === "user" && values.length) yield warn(["targets", at], `a user ${never}`);
  }
  for (const [at, { clauses }] of rules.entries()) {
    for (const [place, { op, attribute, contextKind = "user" }] of clauses.entries()) {
      if (contextKind !== "user" || op === "segmentMatch" || attribute === "kind") continue;
      yield warn(["rules", at, "clauses", place], `a clause on a user ${never}`);
    }
  }
}

function* reviewSegment(segment: Segment, rules: Rules): Generator<Remark> {
  yield* unknownFields([], "segment", segment);
  for (const kind of ["includedContexts", "excludedContexts"] as const) {
    for (const [at, members] of segment[kind].entries()) {
      yield* unknownFields([kind, at], "segment's list", members);
      yield* reviewKind([kind, at], members.contextKind);
    }
  }
  for (const [at, rule] of segment.rules.entries()) {
    const path = ["rules", at];
    yield* unknownFields(path, "segment's rule", rule);
    if (rule.weight === undefined || rule.clauses.length > 0) {
      yield* reviewClauses(path, rule.clauses, rules);
    }
    if (rule.weight === undefined) continue;
    if (rule.rolloutContextKind !== "device") {
      yield warn(
        [...path, "weight"],
        'this weight is not by device. Where no user is in the context, all are let in. Add "rolloutContextKind: device".',
      );
    } else if (rule.bucketBy) yield* reviewAttribute(path, rule.bucketBy, "device");
  }
}
