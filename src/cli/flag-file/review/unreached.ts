import type { Clause } from "../../../sources/rules/format";
import { isVersionClause, separateVersions, intervalsAround, whereReached } from "../intervals";

/** The positions of the rules that could match, but never get their turn. */
export function unreachedRules(rules: { clauses: Clause[] }[]): number[] {
  if (rules.length < 2) return [];
  const versionClauses = rules.flatMap(({ clauses }) => clauses).filter(isVersionClause);
  const intervals = intervalsAround(versionClauses.flatMap(({ values }) => values));
  const versioned = rules.map((rule) => separateVersions(rule, intervals));
  const reached = whereReached(versioned);
  return [...rules.keys()].filter(
    (at) => reached[at]?.holdsIn === 0n && versioned[at]?.holdsIn !== 0n,
  );
}
