import type { Attributes } from "../core/context";
import { parseJson } from "../core/json";
import { bareVersion, cleanVersion, parseVersion } from "../core/versions";
import { BAD_USAGE, Refusal } from "./arguments";

/** The last time that a `Date` holds. It leaves room above for `--sequence next`. */
const LAST_MS = 8.64e15;

export function version(text: string): string {
  if (parseVersion(bareVersion(text))) return bareVersion(text);
  throw new Refusal(`${JSON.stringify(text)} is not a version like 1.2.0.`, BAD_USAGE);
}

/** An editor may report a version that is not valid semver, which an install then cleans. */
export function editorVersion(text: string): string {
  return /^v?\d+\.\d+\.\d/i.test(text.trim()) ? cleanVersion(text) : version(text);
}

type When = Record<string, string | string[]>;

/** A comma, or the same name again, adds a value. */
export function when(text: string, earlier: When = {}): When {
  const [, name, written] = /^\s*([^=<>!\s]+)\s*=(.+)$/.exec(text) ?? [];
  if (!name || !written) {
    const examples = 'os=Windows, os=MacOS,Linux or "vscode=<1.101"';
    throw new Refusal(`--when must be like ${examples}.`, BAD_USAGE);
  }
  const given = written.split(",").map((value) => value.trim());
  const values = [Object.hasOwn(earlier, name) ? (earlier[name] ?? []) : [], given].flat();
  return { ...earlier, [name]: values.length > 1 ? values : written.trim() };
}

export function repeatable(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function sequence(text: string): number | "next" {
  if (text === "next") return text;
  if (/^\d+$/.test(text) && Number(text) <= LAST_MS) return Number(text);
  throw new Refusal(`--sequence must be "next", or an integer from 0 to ${LAST_MS}.`, BAD_USAGE);
}

/** Only ISO 8601: `Date.parse` guesses at 01/02/2027, and takes 30 February for a day in March. */
export function time(text: string): number {
  if (/^\d{12,15}$/.test(text)) return Number(text);
  const day = /^\d{4}-\d\d-\d\d(?=T|$)/.exec(text)?.[0];
  const isDay =
    day && !Number.isNaN(Date.parse(text)) && new Date(day).toISOString().startsWith(day);
  if (isDay) return Date.parse(text);
  throw new Refusal(
    "--at must be like 2027-01-31 or 2027-01-31T09:00:00Z, or milliseconds since 1970.",
    BAD_USAGE,
  );
}

export function attribute(text: string, earlier: Attributes = {}): Attributes {
  const [, name, written = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new Refusal("--attribute must be like os.type=Windows.", BAD_USAGE);
  const json = parseJson(written);
  const isScalar =
    typeof json === "string" || typeof json === "number" || typeof json === "boolean";
  return { ...earlier, [name]: isScalar ? json : Array.isArray(json) ? json.map(String) : written };
}

export function prefix(text: string): string {
  if (/^[\w-]+(\.[\w-]+)*$/.test(text)) return text;
  throw new Refusal("--prefix must be letters, digits and dashes, like myExtension.", BAD_USAGE);
}
