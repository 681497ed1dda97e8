import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { createJiti } from "jiti/static";
import { type Catalog, defineCatalog } from "../../core/definitions";
import { isRecord } from "../../core/json";
import { messageOf } from "../../core/log";
import { Refusal } from "../arguments";
import { decode } from "../text-file";
import { isFile } from "./sources";

/**
 * Runs a catalog's source, with no build and whatever the Node version. It gets this command's
 * `defineCatalog`, so the project's own packages need not be installed.
 */
export function loadCatalog(path: string): Catalog {
  const name = relative(".", path);
  if (!isFile(path)) {
    throw new Refusal(`The catalog ${name} does not exist, or is not a file.`);
  }
  const defined: Catalog[] = [];
  const signalbox = {
    defineCatalog(entries: Parameters<typeof defineCatalog>[0]) {
      const catalog = defineCatalog(entries);
      defined.push(catalog);
      return catalog;
    },
    // A catalog may share its file with the call of `guard`.
    guard: () => ({}),
  };
  const file = resolve(path);
  const jiti = createJiti(file, {
    fsCache: false,
    moduleCache: false,
    jsx: file.endsWith("x"),
    virtualModules: { signalbox, "signalbox/rules": signalbox, vscode: vscodeStub() },
  });
  let exported: unknown;
  try {
    // Left to itself, jiti would hand plain CommonJS to Node, which knows no virtual module.
    exported = jiti.evalModule(readSource(file), { filename: file, forceTranspile: true });
  } catch (error) {
    // A syntax error has its file and line on a line of their own.
    const cause = messageOf(error)
      .replace(/\nRequire stack:.*/s, "")
      .replace(/\s+/g, " ");
    throw new Refusal(`The catalog ${name} cannot be loaded: ${cause}`);
  }
  const exports = [exported, ...Object.values(isRecord(exported) ? exported : {})];
  const catalog = defined.find((one) => exports.includes(one)) ?? defined.at(-1);
  if (!catalog) throw new Refusal(`${name} does not call defineCatalog when it is loaded.`);
  return catalog;
}

function readSource(file: string): string {
  const bytes = readFileSync(file);
  const text = decode(bytes);
  // As a compiler does, this reads past a comment in some other encoding.
  return typeof text === "string" ? text : bytes.toString();
}

/** Stands for the `vscode` module, which a catalog's file may use for something else. */
function vscodeStub(): unknown {
  const anything: object = new Proxy(function () {}, {
    get: (_, key) => (key === Symbol.toPrimitive ? () => "" : anything),
    apply: () => anything,
  });
  return anything;
}
