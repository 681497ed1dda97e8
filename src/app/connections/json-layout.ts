import { parseJson } from "../../core/json";

const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g;
/** Anything deeper stays on one line, or its indentation would dwarf it. */
const MAX_DEPTH = 24;

/**
 * Indents JSON, and leaves other text as it is. `JSON.stringify` would round a 64-bit number, so this
 * works on the text.
 */
export function layOutJson(text: string): string {
  if (parseJson(text) === undefined) return text;
  let depth = 0;
  const newLine = (indent: number) => (depth > MAX_DEPTH ? "" : `\n${"  ".repeat(indent)}`);
  const laidOut = text.replace(JSON_TOKEN, (token) => {
    switch (token) {
      case "{":
      case "[":
        depth += 1;
        return token + newLine(depth);
      case "}":
      case "]": {
        const closing = newLine(depth - 1) + token;
        depth -= 1;
        return closing;
      }
      case ",":
        return token + newLine(depth);
      case ":":
        return ": ";
      default:
        return token.trim();
    }
  });
  return `${laidOut}\n`;
}
