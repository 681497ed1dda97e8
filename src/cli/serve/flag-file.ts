import { readFile, stat } from "node:fs/promises";
import * as v from "valibot";
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import type { Catalog } from "../../core/definitions";
import { nestsDeeperThan } from "../../core/json";
import { messageOf } from "../../core/log";
import { codeOf } from "../../platform/fault";
import { type Path, refuse, type Remark } from "./remarks";
import { review } from "./review";
import { type Rules, rulesSchema } from "./rules";

const MAX_FILE_BYTES = 8 * 1024 * 1024;
const MAX_DEPTH = 64;

export interface FlagFile {
  /** Missing if the file cannot be served. */
  rules?: Rules;
  /** Each is `<file>:<line>: <cause>`. */
  remarks: string[];
}

export async function readFlagFile(path: string, catalog: Catalog): Promise<FlagFile> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) return { remarks: [`${path} is not a file.`] };
    if (stats.size > MAX_FILE_BYTES) return { remarks: [`${path} is larger than 8 MiB.`] };
    return parseFlagFile(path, await readFile(path), catalog);
  } catch (error) {
    const cause =
      codeOf(error) === "ENOENT" ? "does not exist." : `cannot be read: ${messageOf(error)}`;
    return { remarks: [`${path} ${cause}`] };
  }
}

/** YAML or JSON, which is YAML too. */
export function parseFlagFile(name: string, bytes: Uint8Array, catalog: Catalog): FlagFile {
  const at = (line: number, cause: string) => `${name}:${line}: ${cause}`;
  const text = decode(bytes);
  if (typeof text !== "string") {
    return { remarks: [at(text.badLine, "This is not UTF-8 or UTF-16. Save the file as UTF-8.")] };
  }

  const lineCounter = new LineCounter();
  const lineAt = (offset: number) => Math.max(1, lineCounter.linePos(offset).line);
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    stringKeys: true,
  });
  const [error] = [...document.errors, ...document.warnings];
  if (error) return { remarks: [at(lineAt(error.pos[0]), `${error.message}.`)] };

  const { rules, remarks } = interpret(document, catalog);
  return {
    rules: remarks.some(({ fatal }) => fatal) ? undefined : rules,
    remarks: [
      ...new Set(remarks.map(({ path, message }) => at(lineAt(offsetOf(document, path)), message))),
    ],
  };
}

function interpret(document: Document, catalog: Catalog): { rules?: Rules; remarks: Remark[] } {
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

  const result = v.safeParse(rulesSchema, json);
  if (result.success) return { rules: result.output, remarks: [...review(result.output, catalog)] };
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

/** The text with plain line ends, or the first line that is in some other encoding. */
function decode(bytes: Uint8Array): string | { badLine: number } {
  const [first, second] = bytes;
  // With no byte-order mark, the zero beside the first character tells UTF-16.
  const littleEndian = (first === 0xff && second === 0xfe) || second === 0;
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0;
  const encoding = littleEndian ? "utf-16le" : bigEndian ? "utf-16be" : "utf-8";
  const read = (fatal: boolean) =>
    new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
  try {
    return read(true);
  } catch {
    return {
      badLine:
        read(false)
          .split("\n")
          .findIndex((line) => line.includes("\uFFFD")) + 1,
    };
  }
}
