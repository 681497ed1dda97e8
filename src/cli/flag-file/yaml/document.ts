import { createScanner } from "jsonc-parser/lib/esm/main.js";
import { type Document, LineCounter, parseDocument, type YAMLError } from "yaml";
import { parseJson } from "../../../core/json";

export const MAX_DEPTH = 64;
export const TOO_DEEP = `The file nests over ${MAX_DEPTH} levels deep.`;

/** Something that keeps the file from being read at all. */
export class Unreadable extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Yaml {
  /** Its offsets are those of the text that was given. */
  document: Document.Parsed;
  lines: string[];
  lineAt(offset: number): number;
}

/** Parses YAML, or JSON, which is YAML too. It throws `Unreadable` for the first mistake. */
export function parseYaml(text: string): Yaml {
  const lines = withoutFences(text.split("\n"));
  const lineCounter = new LineCounter();
  const lineAt = (offset: number) => Math.max(1, lineCounter.linePos(offset).line);
  let document: Document.Parsed;
  try {
    document = parseDocument(withoutJsonComments(lines.join("\n")), {
      lineCounter,
      prettyErrors: false,
      stringKeys: true,
      // The parser's own check takes quadratic time. `toJson` makes it instead.
      uniqueKeys: false,
    });
  } catch (error) {
    if (error instanceof RangeError) throw new Unreadable(lineAt(text.length), TOO_DEEP);
    throw error;
  }
  const [error] = [...document.errors, ...document.warnings];
  if (!error) return { document, lines, lineAt };
  const line = lineAt(error.pos[0]);
  throw new Unreadable(line, describeError(error, lines[line - 1] ?? ""));
}

function describeError(error: YAMLError, line: string): string {
  if (error.code === "RESOURCE_EXHAUSTION") return TOO_DEEP;
  if (error.code === "MULTIPLE_DOCS") return "A second document begins here. Remove the --- line.";
  if (line.includes("\u00A0")) return `${error.message}. The line has a no-break space.`;
  const quoted = withQuotes(line);
  if (quoted) return `YAML cannot read this value as text. Add quotes: ${quoted}`;
  const isIndentation = /INDENT|IMPLICIT_KEY|MISSING_CHAR/.test(error.code) && !/["']/.test(line);
  return `${error.message}.${isIndentation ? " Check the indentation here and just below." : ""}`;
}

/** Values that read as text to a person, and that YAML takes for its own syntax. */
const NEEDS_QUOTES = [
  // A range that begins with > or *, as a field or in a list.
  /(\b(?:versions|vscode): +\[?|^ *- +)([>*][^,\]}#]*)/,
  // A sentence that has a colon, or that begins with a sign.
  /(\b(?:message|suggestion): +)([^"'{|>].*:(?: .*|$)|[[*!@`%].*|["'].*["'].*\w.*)/,
];

/** The part of the line that needs quotes, with them. */
function withQuotes(line: string): string | undefined {
  for (const pattern of NEEDS_QUOTES) {
    const [, before, value] = pattern.exec(line.slice(0, 2500)) ?? [];
    if (before && value) return before.trimStart() + JSON.stringify(value.trim());
  }
  return undefined;
}

const isFence = (line = "") => /^(```|~~~)/.test(line);
const blanked = (text: string) => text.replace(/[^\n]/g, " ");

/** A file pasted from a chat or a manual may be one fenced block. Any other fence is a mistake. */
function withoutFences(lines: string[]): string[] {
  const first = lines.findIndex((line) => line.trim());
  const last = lines.findLastIndex((line) => line.trim());
  const isOneBlock = isFence(lines[first]) && isFence(lines[last]);
  return lines.map((line, at) => {
    if (!isFence(line)) return line;
    if (isOneBlock && (at === first || at === last)) return blanked(line);
    throw new Unreadable(at + 1, "This is a Markdown code fence. Keep only what is inside it.");
  });
}

/** VS Code's own JSON files may have comments, and YAML would take one for a part of a key. */
function withoutJsonComments(text: string): string {
  if (!/^\s*[{/]/.test(text)) return text;
  const scanner = createScanner(text, false);
  let stripped = "";
  while (scanner.getPosition() < text.length) {
    const start = scanner.getPosition();
    scanner.scan();
    const token = text.slice(start, scanner.getPosition());
    stripped += /^\/[/*]/.test(token) ? blanked(token) : token;
  }
  const isJson = parseJson(stripped.replace(/,(?=\s*[\]}])/g, "")) !== undefined;
  return isJson ? stripped : text;
}
