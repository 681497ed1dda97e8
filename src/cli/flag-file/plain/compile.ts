// Turns the plain sections into LaunchDarkly's form.
//
// Only the first matching rule of a flag counts, but every matching entry must apply. So each
// notice and each block gets a flag of its own, such as `ide.features.blocked.feature-sync`, and
// installs merge those lists. Installs of 0.2.0 read only `ide.global.notices` and
// `ide.features.blocked`, so these two shared flags get every entry too, the most urgent first.
import { createHash } from "node:crypto";
import {
  BLOCKED_FEATURES,
  type Catalog,
  KILL_SWITCH,
  NOTICES,
  remoteKeyOf,
} from "../../../core/definitions";
import type { Path } from "../remarks";
import { allFlags, constantFlag, type Flag, type Rules, type Segment } from "../rules";
import { type Case, withCasesFirst } from "./cases";
import { alternativesOf, shareAnInstall } from "./conditions";
import {
  type Effect,
  type FeatureEffect,
  fixNoticesOf,
  killsIn,
  linesOf,
  type NoticeEffect,
  noticesOf,
} from "./entries";
import type { PlainSections } from "./schema";

const NOTICE_FLAG = `${NOTICES}.entry-`;
const BLOCK_FLAG = `${BLOCKED_FEATURES}.feature-`;

/** Whether this is the flag of a single notice or block. */
export const isEntryFlag = (key: string) => key.startsWith(NOTICE_FLAG) || isBlockFlag(key);
export const isBlockFlag = (key: string) => key.startsWith(BLOCK_FLAG);

/** The flag that rolls a feature out, whether or not the catalog has that feature. */
export function rolloutKeyOf(feature: string, { features }: Catalog): string {
  const definition = Object.hasOwn(features, feature) ? features[feature] : undefined;
  return definition ? remoteKeyOf(feature, definition) : `ide.feature.${feature}`;
}

/** The flags and segments so far. */
interface Output {
  flags: Map<string, Flag>;
  segments: Map<string, Segment>;
  lineOf: (path: Path) => number;
}

export function compile(
  written: Rules,
  plain: PlainSections,
  catalog: Catalog,
  lineOf: Output["lineOf"],
): Rules {
  const before = allFlags(written);
  const segments = new Map(Object.entries(written.segments));
  const output = { flags: new Map(before), segments, lineOf };

  const kills = killsIn(plain);
  const killCases = kills.flatMap((kill) => casesOf(output, kill, false));
  addCases(output, KILL_SWITCH, true, killCases);
  addNotices(output, [...kills, ...noticesOf(plain), ...fixNoticesOf(plain)]);

  const features = new Map(Object.keys(plain.features).map((key) => [key, linesOf(plain, key)]));
  for (const [feature, lines] of features) {
    const cases = lines.flatMap((line) => rolloutCases(output, line));
    addCases(output, rolloutKeyOf(feature, catalog), null, cases);
  }
  addBlocks(output, features);

  const changed = new Map([...output.flags].filter(([key, flag]) => flag !== before.get(key)));
  const constants = Object.entries(written.flagValues).filter(([key]) => !changed.has(key));
  return {
    flagValues: Object.fromEntries(constants),
    flags: { ...written.flags, ...Object.fromEntries(changed) },
    segments: Object.fromEntries(segments),
  };
}

function casesOf({ lineOf }: Output, effect: Effect, value: unknown): Case[] {
  const id = `${effect.name}, line ${lineOf(effect.path)}`;
  return alternativesOf(effect.condition).map((clauses) => ({ id, clauses, value }));
}

/** Puts cases before whatever the file says of that flag. With no match it has `otherwise`. */
function addCases({ flags }: Output, key: string, otherwise: unknown, cases: Case[]): void {
  if (cases.length === 0) return;
  flags.set(key, withCasesFirst(flags.get(key) ?? constantFlag(otherwise), cases));
}

/** Copies what the file says of a list flag to a flag of its own, where no entry hides it. */
function keepWrittenList({ flags }: Output, key: string): void {
  const flag = flags.get(key);
  if (!flag?.variations.some((list) => Array.isArray(list) && list.length > 0)) return;
  flags.set(`${key}.written`, flag);
  // A rollout draws on "<key>.<salt>", and the two flags must draw the same installs.
  flags.set(key, { ...flag, salt: `written.${flag.salt}` });
}

function addNotices(output: Output, effects: NoticeEffect[]): void {
  const noticeCases = (effect: NoticeEffect) => casesOf(output, effect, [effect.notice]);
  // An install of 0.2.0 ignores `afterGoingBack`, and would show such a notice to everyone.
  const forAllInstalls = effects.filter(({ notice }) => !notice.afterGoingBack);
  if (forAllInstalls.length > 0) keepWrittenList(output, NOTICES);
  addCases(output, NOTICES, [], forAllInstalls.flatMap(noticeCases));

  for (const effect of effects) {
    // Nothing comes before the first, so nothing can hide it.
    if (effect === forAllInstalls[0]) continue;
    const digest = createHash("sha256").update(JSON.stringify(effect.notice)).digest("hex");
    addCases(output, NOTICE_FLAG + digest.slice(0, 12), [], noticeCases(effect));
  }
}

function rolloutCases(output: Output, line: FeatureEffect): Case[] {
  const { value } = line;
  if (typeof value === "string") return casesOf(output, line, value === "on");
  return casesOf(output, line, true).map((found) => ({ ...found, share: value.share }));
}

function addBlocks(output: Output, features: Map<string, FeatureEffect[]>): void {
  const blocked = [...features].filter(([, lines]) => lines.some(isBlock));
  if (blocked.length === 0) return;
  const constant = constantList(output.flags.get(BLOCKED_FEATURES));
  keepWrittenList(output, BLOCKED_FEATURES);

  const always = blocked.filter(([, lines]) => isAlwaysBlocked(lines)).map(([feature]) => feature);
  const conditional: Case[] = [];
  for (const [feature, lines] of blocked) {
    const ownCases = lines
      .slice(0, lines.findLastIndex(isBlock) + 1)
      .flatMap((line) => casesOf(output, line, isBlock(line) ? [feature] : []));
    addCases(output, BLOCK_FLAG + feature, [], ownCases);
    if (isAlwaysBlocked(lines)) continue;
    const list = [...new Set([...constant, ...always, feature])];
    conditional.push(...sharedBlockCases(output, feature, lines, list));
  }

  const written = output.flags.get(BLOCKED_FEATURES) ?? constantFlag([]);
  const withAlways = (list: unknown) => [...new Set([...[list ?? []].flat(), ...always])];
  const flag = { ...written, variations: written.variations.map(withAlways) };
  output.flags.set(BLOCKED_FEATURES, withCasesFirst(flag, conditional));
}

const isBlock = (line: FeatureEffect) => line.value === "blocked";

function isAlwaysBlocked([first]: FeatureEffect[]): boolean {
  if (!first || !isBlock(first)) return false;
  return alternativesOf(first.condition).some((clauses) => clauses.length === 0);
}

/** What a list flag gives everyone, if it has only one value. */
function constantList(flag: Flag | undefined): unknown[] {
  return flag?.on && flag.variations.length === 1 ? [flag.variations[0] ?? []].flat() : [];
}

/**
 * A feature's blocks, for the flag that all features share. There, a line that spares an install
 * must not end the search, so such lines become segments that the later blocks leave out.
 */
function sharedBlockCases(output: Output, feature: string, lines: FeatureEffect[], list: unknown) {
  return lines.flatMap((line, position) => {
    if (!isBlock(line)) return [];
    const spared: string[] = [];
    for (const [at, earlier] of lines.slice(0, position).entries()) {
      if (isBlock(earlier) || !shareAnInstall(earlier.condition, line.condition)) continue;
      const key = `features.${feature}.${at + 1}`;
      const rules = alternativesOf(earlier.condition).map((clauses) => ({ clauses }));
      output.segments.set(key, segmentWith(rules));
      spared.push(key);
    }
    const cases = casesOf(output, line, list);
    if (spared.length === 0) return cases;
    const notSpared = { attribute: "", op: "segmentMatch", values: spared, negate: true };
    return cases.map((found) => ({ ...found, clauses: [...found.clauses, notSpared] }));
  });
}

function segmentWith(rules: Segment["rules"]): Segment {
  return {
    included: [],
    excluded: [],
    includedContexts: [],
    excludedContexts: [],
    rules,
    salt: "",
  };
}
