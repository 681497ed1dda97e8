import type { Context } from "../../core/context";
import { evaluateRules } from "../../sources/rules/evaluate";
import { findBadChain } from "../flag-file/references";
import { Refusal } from "../arguments";
import { matches, reasonFor } from "../flag-file/evaluate";
import { alternativesOf, describeCondition } from "../flag-file/plain/conditions";
import { type Effect, killsIn, linesOf, noticesOf } from "../flag-file/plain/entries";
import type { Condition } from "../flag-file/plain/schema";
import { describeFeatureValue } from "../flag-file/plain/values";
import type { FlagFile } from "../flag-file/read";
import { publishedPart } from "../flag-file/rules-file";
import type { Ask, MatchedEntry } from "./explain";

const VERBS = { on: "turns on", off: "turns off", blocked: "blocks" };

/** Evaluates a flag file as an install evaluates its rules file. */
export function askFile(file: FlagFile): Ask {
  const published = publishedPart(file.rules);
  const badChain = findBadChain(published);
  if (badChain) {
    const chain = badChain.chain.slice(0, 10).join(" > ");
    throw new Refusal(`No install can evaluate ${badChain.kind} that nest like this: ${chain}.`);
  }

  function reasonOf(key: string, context: Context): string | undefined {
    const reason = reasonFor(published, key, context);
    const isFromEntries = !Object.hasOwn(file.written.flags, key);
    if (reason === "fallthrough" && isFromEntries) return "no entry";
    if (typeof reason !== "number") return reason;
    const rules = file.rules.flags[key]?.rules ?? [];
    const id = rules[reason]?.id;
    // A rule that was made from an entry is named after it. The file's own are counted.
    const own = file.written.flags[key]?.rules ?? [];
    const position = own.findIndex((rule) => rule === rules[reason]);
    return position < 0 ? id : `rule ${position + 1}${id ? ` (${id})` : ""}`;
  }

  return (context) => {
    const answer = [...evaluateRules({ ...published, sequence: 0 }, context)];
    return Promise.resolve({
      values: new Map(answer.map(([key, { value }]) => [key, value])),
      reasonOf: (key) => reasonOf(key, context),
      entries: entriesFor(file, context),
      problems: answer.flatMap(([key, { problem }]) => (problem ? [`${key}: ${problem}`] : [])),
    });
  };
}

/** The entries whose versions include this one, whether or not they apply to this device now. */
function entriesFor({ plain, lineOf }: FlagFile, context: Context): MatchedEntry[] {
  const holds = (condition: Condition) =>
    alternativesOf(condition).some((clauses) => matches(clauses, context));
  const isForVersion = ({ condition }: Effect) => holds({ versions: condition.versions });
  const describe = ({ path, name, condition }: Effect, does: string): MatchedEntry => ({
    line: lineOf(path),
    entry: name,
    does,
    where: describeCondition(condition),
    applies: holds(condition),
  });

  const kills = killsIn(plain)
    .filter(isForVersion)
    .map((kill) => describe(kill, "disables"));
  const notices = noticesOf(plain)
    .filter(isForVersion)
    .map((effect) =>
      describe(effect, effect.notice.type === "deprecation" ? "deprecates" : "shows"),
    );
  const features = Object.keys(plain.features).flatMap((feature) => {
    const lines = linesOf(plain, feature).filter(isForVersion);
    const deciding = lines.find(({ condition }) => holds(condition));
    return lines.map((line) => {
      const { value } = line;
      const share = typeof value === "object" ? describeFeatureValue(value) : undefined;
      const does =
        typeof value === "string" ? VERBS[value] : `turns on for ${share ?? ""} of installs`;
      return { ...describe(line, does), applies: line === deciding, feature, share };
    });
  });
  return [...kills, ...notices, ...features];
}
