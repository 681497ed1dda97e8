// The platform's regular expressions backtrack and cannot be stopped, and an unsigned file may hold
// any pattern. So patterns are matched here without backtracking, by following every path at once
// as a set of positions in the text. `RegExp` only ever matches one character.

const MAX_LENGTH = 1000;

/** Takes steps from the budget, and gives false if it has run out. */
export type Spend = (steps: number) => boolean;

type Positions = ReadonlySet<number>;
type Advance = (from: Positions) => Positions;

/** Gives `undefined` for look-around and back-references, which LaunchDarkly lacks too. */
export function tokensOf(pattern: string): string[] | undefined {
  if (pattern.length > MAX_LENGTH) return undefined;
  const tokens =
    pattern.match(
      /\((?:\?(?::|<\w+>)?)?|\[(?:\\.|[^\\\]])*\]|\\(?:x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|.)|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gs,
    ) ?? [];
  return tokens.some((token) => /^(\(\?|\\[\dck])$/.test(token)) ? undefined : tokens;
}

/** The least and the most times that a quantifier repeats. */
export function boundsOf(token = ""): [number, number] | undefined {
  if (/^[*+?]/.test(token)) return [token[0] === "+" ? 1 : 0, token[0] === "?" ? 1 : Infinity];
  const [, least, comma, most] = /^\{(\d+)(,?)(\d*)/.exec(token) ?? [];
  return least ? [Number(least), Number(comma ? most || Infinity : least)] : undefined;
}

export function compiled(pattern: string): RegExp | undefined {
  try {
    return new RegExp(pattern);
  } catch {
    return undefined;
  }
}

/** What `RegExp.test` says; `undefined` if the pattern is not supported, or the steps run out. */
export function matchesPattern(text: string, pattern: string, spend: Spend): boolean | undefined {
  const tokens = spend(pattern.length * 4) && tokensOf(pattern);
  if (!tokens) return undefined;
  if (!compiled(pattern)) return false;
  const everywhere = new Set<number>();
  for (let position = 0; position <= text.length; position++) everywhere.add(position);
  const ends = group(tokens.reverse(), text, spend)(everywhere);
  return spend(0) ? ends.size > 0 : undefined;
}

/** Takes tokens off the end of `rest`, up to the bracket that closes the group. */
function group(rest: string[], text: string, spend: Spend): Advance {
  let steps: Advance[] = [];
  const branches = [steps];
  for (let token = rest.pop(); token && token !== ")"; token = rest.pop()) {
    if (token === "|") {
      steps = [];
      branches.push(steps);
      continue;
    }
    const step = token.startsWith("(") ? group(rest, text, spend) : single(token, text);
    const bounds = boundsOf(rest.at(-1));
    if (bounds) rest.pop();
    const budgeted: Advance = (from) => (from.size && spend(from.size) ? step(from) : new Set());
    steps.push(bounds ? repeated(budgeted, ...bounds) : budgeted);
  }
  return (from) => {
    const to = new Set<number>();
    if (!spend(branches.length * from.size)) return to;
    for (const branch of branches) {
      for (const position of branch.reduce((positions, step) => step(positions), from))
        to.add(position);
    }
    return to;
  };
}

/** One character, or an anchor. */
function single(token: string, text: string): Advance {
  const expression = new RegExp(token, "y");
  return (from) => {
    const to = new Set<number>();
    for (const position of from) {
      expression.lastIndex = position;
      if (expression.test(text)) to.add(expression.lastIndex);
    }
    return to;
  };
}

function repeated(step: Advance, least: number, most: number): Advance {
  return (from) => {
    let fresh = from;
    for (let times = 0; times < least && fresh.size; times++) fresh = step(fresh);
    const reached = new Set(fresh);
    for (let times = least; times < most && fresh.size; times++) {
      fresh = new Set([...step(fresh)].filter((position) => !reached.has(position)));
      for (const position of fresh) reached.add(position);
    }
    return reached;
  };
}
