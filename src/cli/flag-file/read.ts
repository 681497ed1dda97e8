import { stripComments } from "jsonc-parser/lib/esm/main.js";
import * as v from "valibot";
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import type { Catalog } from "../../core/definitions";
import { nestsDeeperThan, parseJson } from "../../core/json";
import { messageOf } from "../../core/log";
import { Refusal } from "../arguments";
import { decode, readBytes } from "../text-file";
import { type Path, refuse, type Remark, type Review } from "./remarks";
import { review } from "./review/flags";
import { reviewShape } from "./review/shape";
import { type Rules, rulesSchema, withoutDeleted } from "./rules";

const MAX_DEPTH = 64;

interface FlagFile {
  /** Missing if the file cannot be served. */
  rules?: Rules;
  /** Each is `<file>:<line>: <cause>`. */
  remarks: string[];
}

/** The file's rules. What is doubtful in it is printed, and what is wrong is a `Refusal`. */
export async function loadRules(
  path: string,
  catalog: Catalog,
  further: Review[] = [],
): Promise<Rules> {
  const { rules, remarks } = await readFlagFile(path, catalog, further);
  if (!rules) throw new Refusal(remarks.join("\n"));
  for (const remark of remarks) console.error(remark);
  return rules;
}

export async function readFlagFile(
  path: string,
  catalog: Catalog,
  further: Review[] = [],
): Promise<FlagFile> {
  try {
    const bytes = await readBytes(path);
    return bytes
      ? parseFlagFile(path, bytes, catalog, further)
      : { remarks: [`${path} does not exist.`] };
  } catch (error) {
    return { remarks: [messageOf(error)] };
  }
}

/** YAML or JSON, which is YAML too. `further` reviews add to the one that every file gets. */
export function parseFlagFile(
  name: string,
  bytes: Uint8Array,
  catalog: Catalog,
  further: Review[] = [],
): FlagFile {
  const at = (line: number, cause: string) => `${name}:${line}: ${cause}`;
  const text = decode(bytes);
  if (typeof text !== "string") {
    return { remarks: [at(text.badLine, "This is not UTF-8 or UTF-16. Save the file as UTF-8.")] };
  }
  const lines = unfenced(text.split("\n"));
  const fence = lines.findIndex(isFence);
  if (fence >= 0) {
    return {
      remarks: [at(fence + 1, "This is a Markdown code fence. Keep only what is inside it.")],
    };
  }

  const lineCounter = new LineCounter();
  const lineAt = (offset: number) => Math.max(1, lineCounter.linePos(offset).line);
  const document = parseDocument(withoutJsonComments(lines.join("\n")), {
    lineCounter,
    prettyErrors: false,
    merge: true,
    stringKeys: true,
  });
  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const line = lineAt(error.pos[0]);
    const hint = lines[line - 1]?.includes("\u00A0") ? " The line has a no-break space." : "";
    return { remarks: [at(line, `${error.message}.${hint}`)] };
  }

  const { rules, remarks } = interpret(document, [(rules) => review(rules, catalog), ...further]);
  return {
    rules: remarks.some(({ fatal }) => fatal) ? undefined : rules,
    remarks: [
      ...new Set(remarks.map(({ path, message }) => at(lineAt(offsetOf(document, path)), message))),
    ],
  };
}

const isFence = (line: string) => /^(```|~~~)/.test(line);

/** A file pasted from a chat or a manual may be one fenced block. Its lines keep their numbers. */
function unfenced(lines: string[]): string[] {
  const ends = [lines.findIndex((line) => line.trim()), lines.findLastIndex((line) => line.trim())];
  if (!ends.every((at) => isFence(lines[at] ?? ""))) return lines;
  return lines.map((line, at) => (ends.includes(at) ? "" : line));
}

/** VS Code's own JSON files may have them. YAML would take one for a part of the next key. */
function withoutJsonComments(text: string): string {
  const stripped = stripComments(text, " ");
  return parseJson(stripped.replace(/,(?=\s*[\]}])/g, "")) === undefined ? text : stripped;
}

function interpret(document: Document, reviews: Review[]): { rules?: Rules; remarks: Remark[] } {
  const unusable = (message: string) => ({ remarks: [refuse([], message)] });
  let json: unknown;
  try {
    json = document.toJS();
  } catch (error) {
    return unusable(`${messageOf(error)}.`);
  }
  if (json === null) return unusable("The file is empty. For no flags, write {}.");
  if (nestsDeeperThan(json, MAX_DEPTH))
    return unusable(`The file nests over ${MAX_DEPTH} levels deep.`);

  const misshapen = reviewShape(json);
  if (misshapen.length > 0) return { remarks: misshapen };

  const result = v.safeParse(rulesSchema, withoutDeleted(json));
  if (result.success) {
    return { rules: result.output, remarks: reviews.flatMap((check) => [...check(result.output)]) };
  }
  const remarks = result.issues.map(({ path = [], message }) => {
    const keys = path.map(({ key }) => (typeof key === "number" ? key : String(key)));
    return refuse(keys, `${keys.join(".") || "The file"} ${message}.`);
  });
  return { remarks };
}

/** Where a path is written, or else the nearest thing around it that is. */
function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}
