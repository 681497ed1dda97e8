import { withValueAt } from "../../core/json";
import { type ConnectionSpec, parseSpec } from "../connection-spec";
import { type Parsed, type Problem, problemAt } from "../problems";
import { MASK } from "../secret";
import type { Setting } from "./properties";

const PLACEHOLDER = /\$\{[^{}]*\}|\{\{[^{}]*\}\}|<[\w -]+>/;
const WHOLE_PLACEHOLDER = new RegExp(`^(?:${PLACEHOLDER.source})$`);
const FILL_IN = "still holds a placeholder. Put the real value in its place, or delete the line";

/** Only a whole value is a placeholder or the mask: a password may have braces and stars in it. */
function whyUnusable(value: string): string | undefined {
  if (WHOLE_PLACEHOLDER.test(value)) return FILL_IN;
  if (value === MASK) return `holds the mask ${MASK}. Put the secret in its place`;
  if (value.includes("\ufffd"))
    return "holds a character that is not UTF-8. Save the file as UTF-8";
  return undefined;
}

/** A spec in the making. Each field remembers its key, so that a problem can name it. */
export class Draft {
  #spec: unknown = { type: "DIRECT" };
  readonly #keys = new Map<string, string>();
  readonly #problems = new Map<string, Problem>();

  /** Only a key's first problem is kept, because the later ones follow from it. */
  refuse(key: string, cause: string): void {
    if (!this.#problems.has(key)) this.#problems.set(key, problemAt(key, cause));
  }

  /** Whether the setting is there, and holds a real value. One that does not is refused. */
  accepts(setting: Setting | undefined): setting is Setting {
    const cause = setting && whyUnusable(setting.value);
    if (cause) this.refuse(setting.key, cause);
    return setting !== undefined && !cause;
  }

  /** Refuses a placeholder in any part of a value, such as `${HOST}:9092`. Says whether it did. */
  refusePlaceholderIn(setting: Setting): boolean {
    const hasOne = PLACEHOLDER.test(setting.value);
    if (hasOne) this.refuse(setting.key, FILL_IN);
    return hasOne;
  }

  put(path: string, value: unknown): void {
    this.#spec = withValueAt(this.#spec, path, value);
  }

  /** Does nothing for a setting that is not there. */
  set(path: string, setting: Setting | undefined, convert = (text: string): unknown => text): void {
    if (!this.accepts(setting)) return;
    this.#keys.set(path, setting.key);
    this.put(path, convert(setting.value));
  }

  /** For an address or a path, no part of which may be a placeholder. */
  setLocation(
    path: string,
    setting: Setting | undefined,
    convert?: (text: string) => string,
  ): void {
    if (setting && !this.refusePlaceholderIn(setting)) this.set(path, setting, convert);
  }

  /** @param key to ask for, if the setting is not there */
  require(path: string, setting: Setting | undefined, key: string, cause = "is required"): void {
    if (setting) this.set(path, setting);
    else this.refuse(key, cause);
  }

  finish(): Parsed<ConnectionSpec> {
    const parsed = parseSpec(this.#spec);
    const isRefused = this.#problems.size > 0;
    for (const { source = "", detail } of parsed.ok ? [] : parsed.problems) {
      const key = this.#keys.get(source);
      // A field that no key has filled is missing only because its key was refused.
      if (key !== undefined || !isRefused)
        this.refuse(key ?? source, detail.slice(source.length + 1, -1));
    }
    return this.#problems.size > 0 ? { ok: false, problems: [...this.#problems.values()] } : parsed;
  }
}
