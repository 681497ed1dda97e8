import {
  type Alias,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Scalar,
  type YAMLMap,
} from "yaml";
import { isRecord } from "../../../core/json";
import type { Path } from "../remarks";
import { MAX_DEPTH, TOO_DEEP, Unreadable, type Yaml } from "./document";

const MAX_VALUES = 1_000_000;
const MAX_CHARACTERS = 16 * 2 ** 20;

export interface Json {
  value: unknown;
  /** Where a path is written, or else the nearest thing around it that is. */
  lineOf: (path: Path) => number;
  /** The text of each line. */
  lines: string[];
}

/**
 * The document's value, with a limit on the size that its aliases expand to. The library's own
 * conversion limits the number of aliases, which refuses harmless files and lets harmful ones by.
 * @param textSections are the top-level keys under which a number stays the text that was typed,
 * so that the version 1.10 does not become 1.1
 */
export function toJson(yaml: Yaml, textSections: readonly string[]): Json {
  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node | undefined>();
  const expansions = new Map<string, { value: unknown; values: number; characters: number }>();
  const offsets = new WeakMap<object, Map<string, number>>();
  let values = 0;
  let characters = 0;
  /** The alias that is being expanded. A limit is reported there, and its anchors are not new. */
  let expanding: Alias | undefined;

  const offsetOf = (node: unknown) => (isNode(node) ? (node.range?.[0] ?? 0) : 0);
  const mistake = (node: unknown, message: string) =>
    new Unreadable(yaml.lineAt(offsetOf(expanding ?? node)), message);

  function convert(node: unknown, depth: number, keepsText: boolean): unknown {
    if (isAlias(node)) return expand(node, depth, keepsText);
    if (!isNode(node)) return null;
    if (node.anchor && !expanding) anchors.set(node.anchor, node);
    count(node, 1, isScalar(node) ? (node.source?.length ?? 0) : 0);
    if (isScalar(node)) return scalarValue(node, keepsText);
    if (depth >= MAX_DEPTH) throw mistake(node, TOO_DEEP);
    if (isMap(node)) return convertMap(node, depth, keepsText);
    const items = isSeq(node) ? node.items : [];
    const list = items.map((item) => convert(item, depth + 1, keepsText));
    const places = items.map(offsetOf);
    offsets.set(list, new Map(Object.entries(places)));
    return list;
  }

  function count(node: Node, moreValues: number, moreCharacters: number): void {
    values += moreValues;
    characters += moreCharacters;
    if (values <= MAX_VALUES && characters <= MAX_CHARACTERS) return;
    const limit = values > MAX_VALUES ? "1,000,000 values" : "16 MiB of text";
    throw mistake(node, `With its aliases written out, the file has over ${limit}.`);
  }

  function expand(alias: Alias, depth: number, keepsText: boolean): unknown {
    if (!targets.has(alias)) targets.set(alias, anchors.get(alias.source));
    const target = targets.get(alias);
    if (!target) {
      const cure = "Set the anchor above it, or add quotes if this is text.";
      throw mistake(alias, `The alias *${alias.source} has no anchor. ${cure}`);
    }
    const outer = expanding;
    expanding ??= alias;
    const value = convertOnce(target, depth, keepsText);
    expanding = outer;
    return value;
  }

  /** Each further use of an anchor shares the first one's value, and still counts to the limits. */
  function convertOnce(node: Node, depth: number, keepsText: boolean): unknown {
    const key = [offsetOf(node), node.anchor, depth, keepsText].join();
    const known = expansions.get(key);
    if (known) {
      count(node, known.values, known.characters);
      return known.value;
    }
    const before = { values, characters };
    const value = convert(node, depth, keepsText);
    expansions.set(key, {
      value,
      values: values - before.values,
      characters: characters - before.characters,
    });
    return value;
  }

  function convertMap(map: YAMLMap, depth: number, keepsText: boolean): object {
    const fields = new Map<string, unknown>();
    const places = new Map<string, number>();
    for (const { key, value: node } of map.items) {
      const name = String(convert(key, depth + 1, true));
      const isText = depth === 0 ? textSections.includes(name) : keepsText;
      const value = convert(node, depth + 1, isText);
      if (isScalar(key) && key.type === "PLAIN" && name === "<<") {
        merge(fields, value, key);
        continue;
      }
      if (places.has(name)) {
        throw mistake(key, `Map keys must be unique. Join the two that are called ${name}.`);
      }
      fields.set(name, value);
      places.set(name, offsetOf(key));
    }
    const object = Object.fromEntries(fields);
    offsets.set(object, places);
    return object;
  }

  function merge(fields: Map<string, unknown>, sources: unknown, key: Scalar): void {
    for (const source of [sources].flat()) {
      if (!isRecord(source)) throw mistake(key, "<< takes a map, or a list of maps.");
      for (const [name, value] of Object.entries(source)) {
        if (!fields.has(name)) fields.set(name, value);
      }
    }
  }

  const root = convert(yaml.document.contents, 0, false);

  function lineOf(path: Path): number {
    let offset = 0;
    let value = root;
    for (const key of path) {
      if (typeof value !== "object" || value === null) break;
      offset = offsets.get(value)?.get(String(key)) ?? offset;
      value = Reflect.get(value, key);
    }
    return yaml.lineAt(offset);
  }

  return { value: root, lineOf, lines: yaml.lines };
}

function scalarValue({ value, source }: Scalar, keepsText: boolean): unknown {
  if (typeof value === "number") return keepsText ? source : value;
  const isJson = value === null || typeof value === "string" || typeof value === "boolean";
  return isJson ? value : source;
}
