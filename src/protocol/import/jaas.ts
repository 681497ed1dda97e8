export interface LoginModule {
  className: string;
  options: Map<string, string>;
}

const TOKEN =
  /\s+|\/\/.*|\/\*[^]*?(?:\*\/|$)|"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'|([=;])|([^\s"'=;\u2018-\u201f]+)/y;

const escapes: Record<string, string> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** As Java's `StreamTokenizer` reads a quoted string. */
function unescape(quoted: string): string {
  return quoted.replace(/\\(?:([0-3][0-7]{2}|[0-7]{1,2})|(.))/g, (_, octal?: string, char = "") =>
    octal ? String.fromCharCode(parseInt(octal, 8)) : (escapes[String(char)] ?? String(char)),
  );
}

/** The value of `sasl.jaas.config`, or what is wrong with it. A problem quotes none of it. */
export function parseJaas(text: string): LoginModule | string {
  const words: string[] = [];
  /** One character for each token: `w` for a word, or the sign itself. */
  let shape = "";
  for (const pattern = new RegExp(TOKEN); pattern.lastIndex < text.length;) {
    const match = pattern.exec(text);
    if (!match) return "has a quote that is curly or not closed. Put each value in straight quotes";
    const [, double, single, sign, bare] = match;
    const quoted = double ?? single;
    const word = quoted === undefined ? bare : unescape(quoted);
    if (word !== undefined) words.push(word);
    shape += word === undefined ? (sign ?? "") : "w";
  }
  const [className = "", flag = "", ...pairs] = words;
  if (!/^ww(w=w)*;?$/.test(shape) || !/^(required|requisite|sufficient|optional)$/i.test(flag)) {
    return 'must be one login module, as in: PlainLoginModule required username="…" password="…"; To go on in the next line, end a line with \\';
  }
  const options = new Map<string, string>();
  for (let at = 0; at < pairs.length; at += 2) options.set(pairs[at] ?? "", pairs[at + 1] ?? "");
  return { className, options };
}
