import { Pair, parseLines } from "dot-properties";
import { addressKeys, normalizeKey, prefixOf, scopesOf } from "./frameworks";

/** A value, and the key to name when something is wrong with it. */
export interface Setting {
  key: string;
  value: string;
}

interface Entry extends Setting {
  /** What to call it if it is ignored. */
  label: string;
}

const MAX_KEY_LENGTH = 200;
const BROKER_KEYS = ["bootstrap.servers", "metadata.broker.list"];

/** Only librdkafka has these keys, and a backslash in its files is not an escape. */
const LITERAL_KEYS =
  /^sasl\.(username|password|oauthbearer\.client\.(id|secret))$|ssl\.(ca|certificate|key)\.location$/;

/** A client's properties, alone or under a framework's prefix. It remembers which were asked for. */
export class Properties {
  /** Kafka's address, under whichever key the file has it. */
  readonly servers?: Setting;
  /** The key of another cluster's address, where the file does not say which one is meant. */
  readonly rivalKey?: string;

  readonly #entries = new Map<string, Entry>();
  readonly #byNormalizedKey = new Map<string, Entry>();
  readonly #scopes: string[] = [];
  readonly #used = new Set<string>();
  readonly #ignoredOptions: string[] = [];

  constructor(text: string) {
    for (const entry of withoutQuotes(readEntries(text))) {
      this.#entries.set(entry.key, entry);
      this.#byNormalizedKey.set(normalizeKey(entry.key), entry);
    }
    this.servers = this.get(...BROKER_KEYS);
    if (this.servers) return;

    const candidates = [...this.#entries.values()].filter(
      ({ key, value }) => value && key.length <= MAX_KEY_LENGTH,
    );
    const [nearest, ...others] = addressKeys(candidates.map(({ key }) => key));
    if (nearest === undefined) return;
    this.#scopes = scopesOf(nearest);
    this.servers = this.get("bootstrap.servers", "brokers");
    this.rivalKey = others.find(
      (key) =>
        this.servers &&
        prefixOf(key).length === prefixOf(nearest).length &&
        this.#entries.get(key)?.value !== this.servers.value,
    );
  }

  /** The first of these keys that is there, even with an empty value. */
  find(...keys: string[]): Setting | undefined {
    return this.#use(keys.flatMap((key) => this.#entriesFor(key))[0]);
  }

  /** The first of these keys that has a value. */
  get(...keys: string[]): Setting | undefined {
    return this.#use(keys.flatMap((key) => this.#entriesFor(key)).find(({ value }) => value));
  }

  /** Lists an option that played no part, though the key that holds it did. */
  ignoreOption(name: string, key: string): void {
    const looksLikeName = /^[a-z][\w.-]{0,99}$/i.test(name);
    this.#ignoredOptions.push(looksLikeName ? name : `an option of ${key}`);
  }

  ignored(): string[] {
    const unused = [...this.#entries.values()].filter(({ key }) => !this.#used.has(key));
    return [...unused.map(({ label }) => label), ...this.#ignoredOptions];
  }

  #entriesFor(key: string): Entry[] {
    const scoped = this.#scopes.map((scope) =>
      this.#byNormalizedKey.get(scope + normalizeKey(key)),
    );
    return [...scoped, this.#entries.get(key)].filter((entry) => entry !== undefined);
  }

  #use(entry: Entry | undefined): Entry | undefined {
    if (entry) this.#used.add(entry.key);
    return entry;
  }
}

function readEntries(text: string): Entry[] {
  // Text copied from a web page has no-break spaces for indentation, and invisible ones.
  const source = text
    .replace(/\r\n?/g, "\n")
    .replace(/^[ \t\u00a0\u200b\ufeff]+/gm, "")
    .replace(/(?<=[^\\]\\)[ \t\u00a0]+$/gm, "");
  const entries: Entry[] = [];
  let line = 1;
  let countedUpTo = 0;
  for (const node of parseLines(source, true)) {
    if (!(node instanceof Pair)) continue;
    const [start, keyEnd, valueStart, end] = node.range;
    line += source.slice(countedUpTo, start).split("\n").length - 1;
    countedUpTo = start;
    const key = node.key.trim();
    const raw = source.slice(valueStart, end);
    const isWindowsPath = /location$/i.test(key) && /^["']?[a-z]:\\[^\\]/i.test(raw);
    const value = (LITERAL_KEYS.test(key) || isWindowsPath ? raw : node.value).trim();
    const isKey = /[=:]/.test(source.slice(keyEnd, valueStart)) && looksLikeKey(key, value);
    entries.push({ key, value, label: isKey ? key : `line ${line}` });
  }
  return entries;
}

/** A secret that has slipped onto a line of its own parses as a key, and must not be listed. */
function looksLikeKey(key: string, value: string): boolean {
  if (key.length > 100) return false;
  if (/^%?[a-z]+(\.[\w-]+)+$/i.test(key)) return true;
  return /^([a-z_]+|[A-Z]+(_[A-Z]+)+)$/.test(key) && /^[^=]/.test(value);
}

/**
 * Files that began as shell or TOML have their values in quotes. A secret may really begin and end
 * with a quote, so it loses them only in a file that has other quoted values.
 */
function withoutQuotes(entries: Entry[]): Entry[] {
  const isQuoted = ({ value }: Entry) => /^(["'])[^]*\1$/.test(value);
  const isSecret = ({ key }: Entry) => /(password|secret)$/i.test(key);
  if (!entries.some((entry) => isQuoted(entry) && !isSecret(entry))) return entries;
  return entries.map((entry) =>
    isQuoted(entry) ? { ...entry, value: entry.value.slice(1, -1) } : entry,
  );
}
