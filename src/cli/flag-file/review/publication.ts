import { isRecord } from "../../../core/json";
import { quote } from "../../../core/text";
import { pathOf } from "../../../sources/rules/attributes";
import type { Clause, Flag, Members, Outcome, Segment } from "../../../sources/rules/format";
import { compiled, tokensOf } from "../../../sources/rules/pattern";
import { MAX_CHAIN } from "../../../sources/rules/format";
import { findBadChain } from "../references";
import { about, type Path, refuse, type Remark, warn } from "../remarks";
import type { Rules } from "../rules";
import { publishedPart } from "../rules-file";
import { couldRunAway } from "./runaway-pattern";

const PUBLIC = "and the rules file is public.";

/** Refuses what an install cannot evaluate as LaunchDarkly does, and warns of what is personal. */
export function* reviewPublication(rules: Rules): Generator<Remark> {
  const published = publishedPart(rules);
  const badChain = findBadChain(published);
  if (badChain) {
    const { kind, chain, isCycle } = badChain;
    const what = kind === "flags" ? "prerequisites" : "segments";
    const how = isCycle ? `form a circle: ${chain.join(" > ")}` : `nest over ${MAX_CHAIN} deep`;
    yield* about(kind, chain[0] ?? "", [refuse([], `its ${what} ${how}.`)]);
  }
  for (const [key, flag] of published.flags) {
    if (Object.hasOwn(rules.flagValues, key)) {
      for (const { message } of addressesIn([], flag)) {
        yield warn(["flagValues", key], `${key}: ${message}`);
      }
    } else if (flag) yield* about("flags", key, reviewFlag(flag));
  }
  for (const [key, segment] of published.segments) {
    if (segment) yield* about("segments", key, reviewSegment(segment));
    if (!rules.segments[key]?.unbounded) continue;
    const message = "it is unbounded: a big segment's members are not in the file.";
    yield* about("segments", key, [refuse(["unbounded"], message)]);
  }
}

function* reviewFlag(flag: Flag) {
  yield* addressesIn([], flag);
  yield* reviewMembers("targets", flag.targets);
  yield* reviewMembers("contextTargets", flag.contextTargets);
  yield* reviewOutcome(["fallthrough"], flag.fallthrough);
  for (const [at, rule] of flag.rules?.entries() ?? []) {
    yield* reviewOutcome(["rules", at], rule);
    yield* reviewClauses(["rules", at], rule.clauses);
  }
}

function* reviewSegment(segment: Segment) {
  yield* addressesIn([], segment);
  for (const list of ["included", "excluded"] as const) {
    yield* reviewMembers(list, [{ values: segment[list] ?? [] }]);
    yield* reviewMembers(`${list}Contexts`, segment[`${list}Contexts`]);
  }
  for (const [at, { clauses, bucketBy, rolloutContextKind }] of segment.rules?.entries() ?? []) {
    if (bucketBy) yield* reviewName(["rules", at], bucketBy, rolloutContextKind);
    yield* reviewClauses(["rules", at], clauses);
  }
}

function* reviewOutcome(path: Path, { rollout }: Outcome) {
  if (!rollout?.bucketBy) return;
  yield* reviewName([...path, "rollout"], rollout.bucketBy, rollout.contextKind);
}

function* reviewName(path: Path, name: string, contextKind: string | undefined) {
  if (!pathOf(name, contextKind)) yield refuse(path, `${quote(name)} cannot name an attribute.`);
}

function* reviewClauses(path: Path, clauses: Clause[]) {
  for (const [at, { op, attribute, contextKind, values }] of clauses.entries()) {
    if (op === "segmentMatch" || !attribute) continue;
    const here = [...path, "clauses", at];
    yield* reviewName(here, attribute, contextKind);
    if (op === "in" && /^\/?(key|user\.resource_id)$/.test(attribute)) {
      if (contextKind !== "device") yield warn(here, `this names users by their keys, ${PUBLIC}`);
    }
    for (const [place, value] of op === "matches" ? values.entries() : []) {
      const problem = typeof value === "string" && problemWith(value);
      if (!problem) continue;
      yield refuse([...here, "values", place], `the matches pattern ${quote(value)} ${problem}.`);
    }
  }
}

function problemWith(pattern: string): string | undefined {
  const tokens = tokensOf(pattern);
  if (!tokens) {
    return "has look-around, inline flags, a back-reference or over 1,000 characters, which an install cannot evaluate";
  }
  if (!compiled(pattern) || !couldRunAway(tokens)) return undefined;
  return "could hang: its repetitions can match the same text in many ways. Simplify it, or use contains, startsWith or endsWith";
}

function* reviewMembers(field: string, lists: Members[] = []) {
  if (lists.some(({ contextKind, values }) => contextKind !== "device" && values.length > 0)) {
    yield warn([field], `${field} has user keys, ${PUBLIC}`);
  }
}

function* addressesIn(path: Path, value: unknown): Generator<Remark> {
  if (typeof value === "string" && /[\p{L}\d]@[\p{L}\d-]+\\?\.\p{L}/u.test(value)) {
    yield warn(path, `${quote(value)} has an email address, ${PUBLIC}`);
  }
  const children = Array.isArray(value)
    ? value.entries()
    : Object.entries(isRecord(value) ? value : {});
  for (const [key, child] of children) yield* addressesIn([...path, key], child);
}
