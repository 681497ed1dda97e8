// The package's default entry point is UMD, which a bundler cannot follow.
import {
  findNodeAtLocation,
  type JSONPath,
  type Node,
  parseTree,
} from "jsonc-parser/lib/esm/main.js";

/**
 * JSON text with a value put at a path, and every other character as it was. The parser's own
 * `modify` formats the neighbouring lines again.
 */
export function withValue(text: string, path: JSONPath, value: unknown): string {
  const existing = nodeAt(text, path);
  if (existing) return splice(text, existing.offset, existing.length, JSON.stringify(value));

  const parentPath = path.slice(0, -1);
  const key = path.at(-1) ?? "";
  const parent = nodeAt(text, parentPath);
  if (!parent) {
    return withValue(text, parentPath, typeof key === "number" ? [value] : { [key]: value });
  }

  const indentStep = /^[ \t]+(?=")/m.exec(text)?.[0];
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const label = typeof key === "number" ? "" : `${JSON.stringify(key)}: `;
  const inline = label + JSON.stringify(value);
  const onOwnLine = (indent: string) => {
    const lines = (label + JSON.stringify(value, undefined, indentStep)).split("\n");
    return lines.map((line) => lineEnd + indent + line).join("");
  };

  const last = parent.children?.at(-1);
  if (last) {
    const before = lineUpTo(text, last.offset);
    const addition = before.trim() ? `, ${inline}` : `,${onOwnLine(before)}`;
    return splice(text, last.offset + last.length, 0, addition);
  }
  const indent = /^\s*/.exec(lineUpTo(text, parent.offset))?.[0] ?? "";
  const content = indentStep ? onOwnLine(indent + indentStep) + lineEnd + indent : inline;
  return splice(text, parent.offset + 1, parent.length - 2, content);
}

/** JSON text in which the value at a path has become the only item of a list. */
export function withListAround(text: string, path: JSONPath): string {
  const node = nodeAt(text, path);
  if (!node || node.type === "array") return text;
  const item = text.slice(node.offset, node.offset + node.length);
  return splice(text, node.offset, node.length, `[${item}]`);
}

function nodeAt(text: string, path: JSONPath): Node | undefined {
  const root = parseTree(text);
  if (!root) throw new Error("There is no JSON to edit.");
  return findNodeAtLocation(root, path);
}

function lineUpTo(text: string, offset: number): string {
  return text.slice(text.lastIndexOf("\n", offset) + 1, offset);
}

function splice(text: string, offset: number, length: number, replacement: string): string {
  return text.slice(0, offset) + replacement + text.slice(offset + length);
}
