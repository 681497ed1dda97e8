import { boundsOf } from "../../../sources/rules/pattern";

/** Each loose repetition multiplies a backtracking engine's work by the length of the text. */
const MAX_LOOSE = 4;

/**
 * Whether a backtracking engine, such as LaunchDarkly's SDK and so `serve`, could take very long
 * over a valid pattern. It judges by form alone, so it refuses some harmless patterns too.
 */
export function couldRunAway(tokens: string[]): boolean {
  const opened: number[] = [];
  let loose = 0;
  for (const [at, token] of tokens.entries()) {
    if (token.startsWith("(")) opened.push(at);
    if (isLoose(tokens, at)) loose++;
    if (token !== ")") continue;
    const body = tokens.slice((opened.pop() ?? 0) + 1, at);
    if ((boundsOf(tokens[at + 1])?.[1] ?? 1) > 1 && !hasOneReading(body)) return true;
  }
  return loose > MAX_LOOSE;
}

function varies(token: string | undefined): boolean {
  const [least, most] = boundsOf(token) ?? [];
  return least !== most;
}

/** The character that a token stands for, if it is just one and must be there. */
function literalAt(tokens: string[], at: number): string | undefined {
  if (boundsOf(tokens[at + 1])) return undefined;
  return /^(?:[^\\.^$|()*+?]|\\\W)$/.exec(tokens[at] ?? "")?.[0].at(-1);
}

/** A repetition is loose unless a character that it cannot match, or the end, stops it. */
function isLoose(tokens: string[], at: number): boolean {
  const repeated = tokens[at - 1] ?? ")";
  if (!varies(tokens[at]) || repeated === ")") return false;
  let next = at + 1;
  while (tokens[next] === ")" || tokens[next]?.startsWith("(")) next++;
  if (next === tokens.length || tokens[next] === "$") return false;
  const stop = literalAt(tokens, next);
  return stop === undefined || new RegExp(repeated).test(stop);
}

/** Whether text that a repeated group matches can be cut into its rounds in just one way. */
function hasOneReading(body: string[]): boolean {
  if (body.includes("|")) {
    const starts = body.flatMap((_, at) =>
      at === 0 || body[at - 1] === "|" ? [literalAt(body, at)] : [],
    );
    const areDistinct = !starts.includes(undefined) && new Set(starts).size === starts.length;
    return areDistinct && !body.some(varies) && !body.includes(")") && body.at(-1) !== "|";
  }
  if (body.some((token, at) => token === ")" && varies(body[at + 1]))) return false;
  const twice = [...body, ...body];
  return body.every((_, at) => !isLoose(twice, at));
}
