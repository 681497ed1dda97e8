// The package's default entry point is UMD, which a bundler cannot follow.
import { findNodeAtLocation, type JSONPath, parseTree } from "jsonc-parser/lib/esm/main.js";

/**
 * JSON text with a value added at a path, and every other character as it was. The parser's own
 * `modify` formats the neighbouring lines again.
 */
export function withInserted(text: string, path: JSONPath, value: unknown): string {
  const [parentPath, key] = [path.slice(0, -1), path.at(-1) ?? ""];
  const root = parseTree(text);
  if (!root) throw new Error("There is no JSON to add to.");
  const parent = findNodeAtLocation(root, parentPath);
  if (!parent)
    return withInserted(text, parentPath, typeof key === "number" ? [value] : { [key]: value });

  const step = /^[ \t]+(?=")/m.exec(text)?.[0];
  const end = text.includes("\r\n") ? "\r\n" : "\n";
  const lineUpTo = (offset: number) => text.slice(text.lastIndexOf("\n", offset) + 1, offset);
  const entry = (indent?: string) =>
    (typeof key === "number" ? "" : `${JSON.stringify(key)}: `) +
    (indent === undefined
      ? JSON.stringify(value)
      : JSON.stringify(value, undefined, step).replaceAll("\n", end + indent));

  const last = parent.children?.at(-1);
  if (last) {
    const before = lineUpTo(last.offset);
    const addition = before.trim() ? `, ${entry()}` : `,${end}${before}${entry(before)}`;
    return (
      text.slice(0, last.offset + last.length) + addition + text.slice(last.offset + last.length)
    );
  }
  const outer = /^\s*/.exec(lineUpTo(parent.offset))?.[0] ?? "";
  const inside = step ? end + outer + step + entry(outer + step) + end + outer : entry();
  return text.slice(0, parent.offset + 1) + inside + text.slice(parent.offset + parent.length - 1);
}
