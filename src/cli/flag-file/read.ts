import { existsSync } from "node:fs";
import * as v from "valibot";
import type { Catalog } from "../../core/definitions";
import { messageOf } from "../../core/log";
import { Refusal } from "../arguments";
import { DEFAULT_PATHS, readBlock } from "../project/block";
import { decode, readBytes } from "../text-file";
import type { Checks } from "./checks";
import { compile } from "./plain/compile";
import { parsePlainSections, PLAIN_SECTIONS, type PlainSections } from "./plain/schema";
import { type Path, refuse, type Remark, type Review } from "./remarks";
import { reviewNames } from "./review/catalog";
import { reviewCutMessages } from "./review/cut-messages";
import { reviewEntries } from "./review/entries";
import { reviewFlags } from "./review/flags";
import { reviewShape } from "./review/shape";
import { type Rules, rulesSchema, withoutExtras } from "./rules";
import { parseYaml, Unreadable } from "./yaml/document";
import { type Json, toJson } from "./yaml/to-json";

export interface FlagFile {
  /** All that the file says, in LaunchDarkly's form. */
  rules: Rules;
  /** Only the sections that are written in that form. */
  written: Rules;
  plain: PlainSections;
  lineOf: (path: Path) => number;
  hasWarnings: boolean;
}

export interface Finding {
  /** It is missing where the file could not be opened. */
  line?: number;
  message: string;
}

export interface ParseResult {
  /** `file` and `rules` are missing if there are errors. */
  file?: FlagFile;
  rules?: Rules;
  /** The plain sections are given even with errors, as long as each field could be read. */
  plain?: PlainSections;
  errors: Finding[];
  warnings: Finding[];
  /** The errors and the warnings, each as `<file>:<line>: <message>`. */
  remarks: string[];
}

/** The flag file that the project's block names, or else `flags.yaml` if there is one. */
export async function projectFlagFile(folder: string): Promise<string | undefined> {
  const block = await readBlock(folder);
  if (block) return block.flags;
  return existsSync(DEFAULT_PATHS.flags) ? DEFAULT_PATHS.flags : undefined;
}

/** Prints the file's warnings. A file with errors is a `Refusal`. */
export async function loadFlagFile(path: string, checks: Checks): Promise<FlagFile> {
  return accept(await readFlagFile(path, checks.catalog, checks.reviews));
}

/** Prints the warnings, and gives the file. If there are errors, it throws a `Refusal`. */
export function accept({ file, remarks }: ParseResult): FlagFile {
  if (!file) throw new Refusal(remarks.join("\n"));
  for (const remark of remarks) console.error(remark);
  return file;
}

export async function readFlagFile(
  path: string,
  catalog: Catalog,
  extraReviews: Review[] = [],
): Promise<ParseResult> {
  const unopened = (message: string) => ({
    errors: [{ message }],
    warnings: [],
    remarks: [message],
  });
  try {
    const bytes = await readBytes(path);
    return bytes
      ? parseFlagFile(path, bytes, catalog, extraReviews)
      : unopened(`${path} does not exist.`);
  } catch (error) {
    return unopened(messageOf(error));
  }
}

export function parseFlagFile(
  name: string,
  bytes: Uint8Array,
  catalog: Catalog,
  extraReviews: Review[] = [],
): ParseResult {
  let json: Json;
  try {
    json = readJson(bytes);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return listRemarks(name, [refuse([], error.message)], () => error.line);
  }

  const { sections, mistakes } = parseSections(json.value);
  if (!sections) return listRemarks(name, mistakes, json.lineOf);

  const { written, plain } = sections;
  const result = listRemarks(
    name,
    [
      ...reviewFlags(written, catalog),
      ...reviewCutMessages(plain, json),
      ...reviewEntries(written, plain, catalog),
      ...reviewNames(written, plain, catalog, "misspellings"),
      ...extraReviews.flatMap((review) => [...review(written, plain)]),
    ],
    json.lineOf,
  );
  if (result.errors.length > 0) return { ...result, plain };
  const rules = compile(written, plain, catalog, json.lineOf);
  const hasWarnings = result.warnings.length > 0;
  return {
    ...result,
    plain,
    rules,
    file: { rules, written, plain, lineOf: json.lineOf, hasWarnings },
  };
}

function readJson(bytes: Uint8Array): Json {
  const text = decode(bytes);
  if (typeof text !== "string") {
    throw new Unreadable(text.badLine, "This is not UTF-8 or UTF-16. Save the file as UTF-8.");
  }
  const json = toJson(parseYaml(text), PLAIN_SECTIONS);
  // An editor may empty a file before it writes it, and that must not revive a version.
  if (json.value === null) throw new Unreadable(1, "The file is empty. For no flags, write {}.");
  return json;
}

function parseSections(json: unknown) {
  const misshapen = reviewShape(json);
  if (misshapen.length > 0) return { mistakes: misshapen };

  const written = v.safeParse(rulesSchema, withoutExtras(json, PLAIN_SECTIONS));
  const { plain, mistakes } = parsePlainSections(json);
  for (const { path = [], message } of written.issues ?? []) {
    const keys = path.map(({ key }) => String(key));
    mistakes.push(refuse(keys, `${keys.join(".") || "The file"} ${message}.`));
  }
  if (!written.success || !plain) return { mistakes };
  return { mistakes, sections: { written: written.output, plain } };
}

/** Gives each remark its line, and drops one that repeats another. */
function listRemarks(name: string, remarks: Remark[], lineOf: Json["lineOf"]): ParseResult {
  const errors: Finding[] = [];
  const warnings: Finding[] = [];
  const lines = new Set<string>();
  for (const { path, message, fatal } of remarks) {
    const line = lineOf(path);
    const text = `${name}:${line}: ${message}`;
    if (!lines.has(text)) (fatal ? errors : warnings).push({ line, message });
    lines.add(text);
  }
  return { errors, warnings, remarks: [...lines] };
}
