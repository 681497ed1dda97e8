import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, relative, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { transform } from "sucrase";
import { type Catalog, defineCatalog } from "../../core/definitions";
import { isRecord } from "../../core/json";
import { messageOf } from "../../core/log";
import { Refusal } from "../arguments";
import { decode } from "../text-file";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".json"];

const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile();

/**
 * Runs a catalog's source, with no build and whatever the Node version. It gets this command's
 * `defineCatalog`, so the project's own packages need not be installed.
 */
export function loadCatalog(path: string): Catalog {
  const name = relative(".", path);
  if (!isFile(path)) throw new Refusal(`The catalog ${name} does not exist, or is not a file.`);
  const defined: Catalog[] = [];
  const signalbox = {
    defineCatalog(entries: Parameters<typeof defineCatalog>[0]) {
      const catalog = defineCatalog(entries);
      defined.push(catalog);
      return catalog;
    },
  };
  let exported: unknown;
  try {
    exported = createLoader({ signalbox, vscode: inert() })(resolve(path));
  } catch (error) {
    throw new Refusal(
      `The catalog ${name} cannot be loaded: ${messageOf(error).split("\n")[0] ?? ""}`,
    );
  }
  const exports = [exported, ...Object.values(isRecord(exported) ? exported : {})];
  const catalog = defined.find((one) => exports.includes(one)) ?? defined.at(-1);
  if (!catalog) throw new Refusal(`${name} does not call defineCatalog when it is loaded.`);
  return catalog;
}

/** Stands for the `vscode` module, which a catalog's file may use for something else. */
function inert(): unknown {
  const anything: object = new Proxy(function () {}, {
    get: (_, key) => (key === Symbol.toPrimitive ? () => "" : anything),
    apply: () => anything,
  });
  return anything;
}

function createLoader(provided: Record<string, unknown>) {
  const modules = new Map<string, { exports: unknown }>();

  return function load(file: string): unknown {
    const known = modules.get(file);
    if (known) return known.exports;
    const module = { exports: {} };
    modules.set(file, module);
    const requireHere = (specifier: string): unknown => {
      if (Object.hasOwn(provided, specifier)) return provided[specifier];
      if (specifier.startsWith(".")) return load(locate(specifier, file));
      return createRequire(file)(specifier);
    };
    const scope = {
      module,
      exports: module.exports,
      require: requireHere,
      __filename: file,
      __dirname: dirname(file),
    };
    const run = compileFunction(toCommonJs(file), Object.keys(scope), { filename: file });
    Reflect.apply(run, module.exports, Object.values(scope));
    return module.exports;
  };
}

function locate(specifier: string, importer: string): string {
  const path = resolve(dirname(importer), specifier);
  const found = [
    // TypeScript names a module by the file that it will become.
    path.replace(/\.([cm]?)js$/, ".$1ts"),
    path,
    ...[path, `${path}/index`].flatMap((stem) => EXTENSIONS.map((extension) => stem + extension)),
  ].find(isFile);
  if (!found)
    throw new Error(`${relative(".", importer)} imports ${specifier}, which does not exist.`);
  return found;
}

function toCommonJs(file: string): string {
  const bytes = readFileSync(file);
  const decoded = decode(bytes);
  // As a compiler does, this reads past a comment in some other encoding.
  const source = typeof decoded === "string" ? decoded : bytes.toString();
  if (file.endsWith(".json")) return `module.exports = ${source};`;
  return transform(source, {
    filePath: relative(".", file),
    transforms: [
      "imports",
      ...(/\.[cm]?tsx?$/.test(file) ? (["typescript"] as const) : []),
      ...(file.endsWith("x") ? (["jsx"] as const) : []),
    ],
    disableESTransforms: true,
  }).code;
}
