// Edits a flag file's text at the places that its document gives. Printing the document again
// would change the indentation, quotes and line breaks of everything else.
import {
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  type Pair,
  stringify,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { Refusal } from "../../arguments";
import { parseYaml } from "./document";

type Fields = Record<string, unknown>;

/** Adds an entry at the end of a section, and adds the section if the file lacks it. */
export function addEntry(text: string, section: string, entry: Fields): string {
  const root = parseYaml(text).document.contents;
  const asBlock = (indent: number) => blockItem(entry, indent);
  // A file that is only `{}` stays JSON. With a YAML comment beside it, it starts afresh.
  if (!isMap(root) || (root.items.length === 0 && /^#/m.test(text))) {
    const rest = root ? splice(text, startOf(root), endOf(text, root), "") : text;
    return `${rest.trimEnd()}\n${section}:\n${asBlock(2)}\n`.trimStart();
  }
  const pair = pairOf(root, section);
  if (!pair && root.flow) return addToFlow(text, root, `"${section}": [${JSON.stringify(entry)}]`);
  if (!pair) {
    const indent = columnOf(text, startOf(root.items[0]));
    const heading = `${" ".repeat(indent)}${section}:`;
    const end = afterIndentedComments(text, lineEnd(text, endOf(text, root)));
    return splice(text, end, end, `\n\n${heading}\n${asBlock(indent + 2)}`);
  }

  const list = pair.value;
  if (isSeq(list) && !list.flow) {
    return addLines(text, list, asBlock(columnOf(text, startOf(list))));
  }
  if (isSeq(list) && (root.flow || list.items.length > 0)) {
    return addToFlow(text, list, root.flow ? JSON.stringify(entry) : inline(entry));
  }
  if (!isSeq(list) && !isScalar(list)) throw notEditable(section);
  if (root.flow) return splice(text, startOf(list), endOf(text, list), JSON.stringify([entry]));
  // The section is empty: it has nothing, `null` or `[]`.
  const colon = text.indexOf(":", endOf(text, pair.key)) + 1;
  const emptied = splice(text, colon, Math.max(colon, endOf(text, list)), "");
  const end = lineEnd(emptied, colon);
  return splice(emptied, end, end, `\n${asBlock(columnOf(text, startOf(pair)) + 2)}`);
}

/** Gives a field of an entry this value. `undefined` removes the field. */
export function setField(text: string, path: [string, number], field: string, value: unknown) {
  const { document } = parseYaml(text);
  const entry = document.getIn(path, true);
  if (!isMap(entry)) throw notEditable(path[0]);
  const pair = pairOf(entry, field);
  if (isNode(pair?.value) && pair.value.anchor) throw notEditable(path[0]);
  if (value === undefined) return pair ? removePair(text, entry, pair) : text;

  const isJson = isMap(document.contents) && document.contents.flow;
  const written = isJson
    ? `"${field}": ${JSON.stringify(value)}`
    : pairText(field, value, entry.flow);
  if (pair) return splice(text, startOf(pair), endOf(text, pair), written);
  if (entry.flow) return addToFlow(text, entry, written);
  return addLines(text, entry, " ".repeat(columnOf(text, startOf(entry.items[0]))) + written);
}

function removePair(text: string, map: YAMLMap, pair: Pair): string {
  const at = map.items.indexOf(pair);
  const previous = map.items[at - 1];
  if (!previous) return splice(text, startOf(pair), startOf(map.items[at + 1]), "");
  if (map.flow) return splice(text, endOf(text, previous), endOf(text, pair), "");
  const start = text.lastIndexOf("\n", startOf(pair));
  return splice(text, start, lineEnd(text, endOf(text, pair)), "");
}

function addLines(text: string, block: YAMLMap | YAMLSeq, lines: string): string {
  const end = lineEnd(text, endOf(text, block));
  return splice(text, end, end, `\n${lines}`);
}

/** The new item goes on a line of its own if the last one has one. */
function addToFlow(text: string, collection: YAMLMap | YAMLSeq, item: string): string {
  const last: unknown = collection.items.at(-1);
  const opening = startOf(collection) + 1;
  if (!last) return splice(text, opening, opening, item);
  const lead = text.slice(text.lastIndexOf("\n", startOf(last)) + 1, startOf(last));
  const separator = lead.trim() === "" ? `,\n${lead}` : ", ";
  return splice(text, endOf(text, last), endOf(text, last), separator + item);
}

function blockItem(entry: Fields, indent: number): string {
  const lines = Object.entries(entry).map(([field, value]) => pairText(field, value, false));
  return lines.map((line, at) => " ".repeat(indent) + (at === 0 ? "- " : "  ") + line).join("\n");
}

function pairText(field: string, value: unknown, isInFlow = false): string {
  const isBare = typeof value === "string" && !isInFlow;
  const bare = isBare && stringify(value, { lineWidth: 0, blockQuote: false }).trimEnd();
  return `${field}: ${bare === value ? bare : inline(value)}`;
}

/** A value on one line, in a form that is safe between brackets too. */
function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value === "object" && value !== null) {
    const pairs = Object.entries(value).map(([key, item]) => `${inline(key)}: ${inline(item)}`);
    return `{ ${pairs.join(", ")} }`;
  }
  const isWord = typeof value === "string" && /^\w[\w.-]*$/.test(value);
  return isWord ? stringify(value).trimEnd() : JSON.stringify(value);
}

function notEditable(section: string): Refusal {
  return new Refusal(
    `That part of ${section} is an alias or has an anchor, so edit the flag file by hand.`,
  );
}

function pairOf(map: YAMLMap, name: string): Pair | undefined {
  return map.items.find(({ key }) => isScalar(key) && key.value === name);
}

function startOf(node: unknown): number {
  if (isPair(node)) return startOf(node.key);
  return isNode(node) ? (node.range?.[0] ?? 0) : 0;
}

/** Where a node's own text ends. The range of a block also has the comments that follow it. */
function endOf(text: string, node: unknown): number {
  if (isPair(node)) return Math.max(endOf(text, node.key), endOf(text, node.value));
  if (isCollection(node) && !node.flow) return endOf(text, node.items.at(-1));
  const end = isNode(node) ? (node.range?.[1] ?? 0) : 0;
  return text.slice(0, end).trimEnd().length;
}

function columnOf(text: string, offset: number): number {
  return offset - (text.slice(0, offset).lastIndexOf("\n") + 1);
}

/** Indented comments belong to the section above them, and a new one must not part them from it. */
function afterIndentedComments(text: string, offset: number): number {
  return offset + (/^(\n +#.*)*/.exec(text.slice(offset))?.[0].length ?? 0);
}

function lineEnd(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : end;
}

function splice(text: string, start: number, end: number, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}
