import { Pair, parseLines } from "dot-properties";

/** A value, and the key to name when something is wrong with it. */
export interface Setting {
  key: string;
  value: string;
}

interface Entry extends Setting {
  /** What to call it if it is ignored. */
  label: string;
}

/** librdkafka's files know no escapes, and Java has none of these keys. */
const LITERAL_KEYS =
  /^sasl\.(username|password|oauthbearer\.client\.(id|secret))$|ssl\.(ca|certificate|key)\.location$/;

/** A client's properties file. It remembers which keys were asked for. */
export class Properties {
  readonly #entries = new Map<string, Entry>();
  readonly #used = new Set<string>();

  constructor(text: string) {
    // Text copied from a web page has no-break spaces for indentation, and invisible ones.
    const source = text
      .replace(/\r\n?/g, "\n")
      .replace(/^[ \t\u00a0\u200b\ufeff]+/gm, "")
      .replace(/(?<=[^\\]\\)[ \t\u00a0]+$/gm, "");
    let [line, counted] = [1, 0];
    for (const node of parseLines(source, true)) {
      if (!(node instanceof Pair)) continue;
      const [start, keyEnd, valueStart, end] = node.range;
      line += source.slice(counted, start).split("\n").length - 1;
      counted = start;
      const [key, raw] = [node.key.trim(), source.slice(valueStart, end)];
      const isWindowsPath = key.endsWith(".location") && /^[a-z]:\\[^\\]/i.test(raw);
      const value = (LITERAL_KEYS.test(key) || isWindowsPath ? raw : node.value).trim();
      const isKey = /[=:]/.test(source.slice(keyEnd, valueStart)) && looksLikeKey(key, value);
      this.#entries.set(key, { key, value, label: isKey ? key : `line ${line}` });
    }
  }

  /** The first of these keys that is there, even with an empty value. */
  find(...keys: string[]): Setting | undefined {
    const entry = keys.map((key) => this.#entries.get(key)).find(Boolean);
    if (entry) this.#used.add(entry.key);
    return entry;
  }

  /** The first of these keys that has a value. */
  get(...keys: string[]): Setting | undefined {
    return this.find(...keys.filter((key) => this.#entries.get(key)?.value));
  }

  ignored(): string[] {
    const unused = [...this.#entries.values()].filter(({ key }) => !this.#used.has(key));
    return unused.map(({ label }) => label);
  }
}

/** A secret that has slipped onto a line of its own parses as a key, and must not be listed. */
function looksLikeKey(key: string, value: string): boolean {
  if (key.length > 100) return false;
  return /^[a-z]+(\.[\w-]+)+$/i.test(key) || (/^[a-z_]+$/.test(key) && /^[^=]/.test(value));
}
