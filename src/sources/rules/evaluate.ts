import type { Answer, Evaluation } from "../../core/answers";
import type { Context } from "../../core/context";
import { KILL_SWITCH, POLL_SECONDS, TELEMETRY } from "../../core/definitions";
import { isListFlag } from "../../core/flags";
import { quote } from "../../core/text";
import { attributeOf, pathOf } from "./attributes";
import { bucketOf, WHOLE } from "./bucket";
import { MAX_CHAIN } from "./format";
import type { Clause, Flag, Members, Outcome, RulesFile, Segment } from "./format";
import { operatorNamed } from "./operators";
import type { Spend } from "./pattern";

/** Bounds the work on patterns and hashes. The size of the file bounds all other work. */
const MAX_STEPS = 2_000_000;

/** Why there is no result. It is truthy, so it ends a search just as a match does. */
type Problem = string;
type Match = boolean | Problem;
/** A position in `variations`, or `undefined` for the default. */
type Choice = number | undefined | Problem;

/** One evaluation of a file. Each flag and segment is decided once, however many refer to it. */
interface Run {
  file: RulesFile;
  context: Context;
  choices: Map<string, Choice>;
  memberships: Map<string, Match>;
  depth: number;
  spend: Spend;
}

const cannotRead = (what: string): Problem =>
  `The rules file has ${what} that this version cannot evaluate. Update the extension.`;

/** Gives the values that LaunchDarkly's engine would, or a `problem` for a flag that it cannot read. */
export function evaluateRules(file: RulesFile, context: Context): Answer {
  let steps = MAX_STEPS;
  const spend: Spend = (spent) => {
    steps -= spent;
    return steps >= 0;
  };
  const run: Run = { file, context, choices: new Map(), memberships: new Map(), depth: 0, spend };
  const answer = new Map<string, Evaluation>();
  // The steps can run out, so the flags that matter most come first.
  const flags = [...file.flags].sort(([a], [b]) => priorityOf(b) - priorityOf(a));
  for (const [key, flag] of flags) {
    if (flag?.clientSide === false) continue;
    const choice = choiceOf(run, key);
    if (typeof choice === "string") answer.set(key, { problem: choice });
    else {
      const value = choice === undefined ? null : flag?.variations[choice];
      answer.set(key, { value, version: file.sequence });
    }
  }
  return answer;
}

function priorityOf(key: string): number {
  if (key === KILL_SWITCH) return 2;
  return isListFlag(key) || key === TELEMETRY || key === POLL_SECONDS ? 1 : 0;
}

/** Whether the result can change as time passes. */
export function usesTime({ flags, segments }: RulesFile): boolean {
  return [...flags.values(), ...segments.values()]
    .flatMap((entry): { clauses: Clause[] }[] => entry?.rules ?? [])
    .flatMap(({ clauses }) => clauses)
    .some(({ attribute, contextKind }) => pathOf(attribute, contextKind)?.[0] === "now");
}

/** Evaluates a flag or a segment once. A cycle, or too long a chain, is a problem. */
function once<T>(run: Run, results: Map<string, T | Problem>, key: string, evaluate: () => T) {
  if (results.has(key)) return results.get(key);
  results.set(key, cannotRead("a chain of references"));
  // A chain of prerequisites may end in a chain of segments.
  if (run.depth < 2 * MAX_CHAIN) {
    run.depth++;
    results.set(key, evaluate());
    run.depth--;
  }
  return results.get(key);
}

function choiceOf(run: Run, key: string): Choice {
  const flag = run.file.flags.get(key);
  if (!flag) return cannotRead("a flag");
  const choice = once(run, run.choices, key, () => choose(run, key, flag));
  const isMissing = typeof choice === "number" && flag.variations[choice] === undefined;
  return isMissing ? cannotRead("a variation") : choice;
}

function choose(run: Run, key: string, flag: Flag): Choice {
  if (!flag.on) return flag.offVariation;
  for (const needed of flag.prerequisites ?? []) {
    const other = run.file.flags.get(needed.key);
    if (other === undefined || other?.on === false) return flag.offVariation;
    const choice = choiceOf(run, needed.key);
    if (choice !== needed.variation) return typeof choice === "string" ? choice : flag.offVariation;
  }
  const targeted = targetedVariation(run.context, flag);
  if (targeted !== undefined) return targeted;
  for (const rule of flag.rules ?? []) {
    const match = matchesAll(run, rule.clauses);
    if (match) return match === true ? variationOf(run, key, flag, rule) : match;
  }
  return variationOf(run, key, flag, flag.fallthrough);
}

function isListed(context: Context, { contextKind, values }: Members): boolean {
  const key = attributeOf(context, ["key"], contextKind);
  return typeof key === "string" && values.includes(key);
}

function targetedVariation(context: Context, { targets = [], contextTargets = [] }: Flag) {
  if (contextTargets.length === 0) {
    return targets.find((target) => isListed(context, target))?.variation;
  }
  // Among `contextTargets`, an entry for users only says when its variation in `targets` is tried.
  const users = new Map<number, boolean>();
  for (const target of targets) {
    if (!users.has(target.variation)) users.set(target.variation, isListed(context, target));
  }
  return contextTargets.find((target) =>
    (target.contextKind || "user") === "user"
      ? users.get(target.variation)
      : isListed(context, target),
  )?.variation;
}

function variationOf(run: Run, key: string, flag: Flag, { variation, rollout }: Outcome): Choice {
  if (variation !== undefined) return variation;
  const last = rollout?.variations.at(-1);
  if (!rollout || !last) return cannotRead("a rule");
  const prefix = rollout.seed ? String(rollout.seed) : `${key}.${flag.salt ?? ""}`;
  const bucketBy = rollout.kind === "experiment" ? undefined : rollout.bucketBy;
  const bucket = bucketIn(run, prefix, bucketBy, rollout.contextKind);
  if (typeof bucket === "string") return bucket;
  let upperBound = 0;
  for (const share of rollout.variations) {
    upperBound += share.weight / WHOLE;
    if (bucket < upperBound) return share.variation;
  }
  return last.variation;
}

function bucketIn(run: Run, prefix: string, bucketBy?: string, kind?: string): number | Problem {
  const path = pathOf(bucketBy || "key", kind);
  if (!path || !run.spend(prefix.length / 8 + 16)) return cannotRead("a rollout");
  return bucketOf(prefix, attributeOf(run.context, path, kind));
}

function firstMatch<T>(items: readonly T[], test: (item: T) => Match): Match {
  for (const item of items) {
    const match = test(item);
    if (match) return match;
  }
  return false;
}

function matchesAll(run: Run, clauses: Clause[]): Match {
  for (const clause of clauses) {
    const match = matchesClause(run, clause);
    if (match !== true) return match;
  }
  return true;
}

function matchesClause(run: Run, { op, attribute, contextKind, values, negate }: Clause): Match {
  let match: Match;
  if (op === "segmentMatch") {
    match = firstMatch(values, (key) => typeof key === "string" && isInSegment(run, key));
  } else {
    const operator = operatorNamed(op);
    if (!operator) return cannotRead(`an operator, ${quote(op)},`);
    const path = pathOf(attribute, contextKind);
    if (!path) return cannotRead("an attribute");
    const actual = attributeOf(run.context, path, contextKind);
    // An absent attribute matches nothing, negated or not.
    if (actual === undefined || actual === null) return false;
    match = firstMatch<unknown>(Array.isArray(actual) ? actual : [actual], (one) =>
      firstMatch(values, (wanted) => operator(one, wanted, run.spend) ?? cannotRead("a pattern")),
    );
  }
  return negate && typeof match === "boolean" ? !match : match;
}

function isInSegment(run: Run, key: string): Match {
  const segment = run.file.segments.get(key);
  if (!segment) return segment === null && cannotRead("a segment");
  return once(run, run.memberships, key, () => matchesSegment(run, key, segment)) ?? false;
}

function matchesSegment(run: Run, key: string, segment: Segment): Match {
  const lists = (users: string[] = [], others: Members[] = []) =>
    [{ values: users }, ...others].some((members) => isListed(run.context, members));
  if (lists(segment.included, segment.includedContexts)) return true;
  if (lists(segment.excluded, segment.excludedContexts)) return false;
  const prefix = `${key}.${segment.salt ?? ""}`;
  return firstMatch(segment.rules ?? [], ({ clauses, weight, bucketBy, rolloutContextKind }) => {
    const match = matchesAll(run, clauses);
    if (match !== true || weight === undefined) return match;
    const bucket = bucketIn(run, prefix, bucketBy, rolloutContextKind);
    return typeof bucket === "string" ? bucket : bucket < weight / WHOLE;
  });
}
