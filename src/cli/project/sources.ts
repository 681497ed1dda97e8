import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseJson, valueAt } from "../../core/json";

const NOT_THE_PRODUCT = /^(\..*|node_modules|dist|out|build|coverage|tests?|__tests__)$/;

export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** The nearest folder with a `package.json`, at or above this one. */
export function projectRoot(from: string): string | undefined {
  const folder = resolve(from);
  if (existsSync(join(folder, "package.json"))) return folder;
  return dirname(folder) === folder ? undefined : projectRoot(dirname(folder));
}

/** Paths with forward slashes. Built files, tests and other extensions are left out. */
export function projectFiles(root: string, under = ""): string[] {
  let entries;
  try {
    entries = readdirSync(join(root, under), { withFileTypes: true });
  } catch {
    // What the user may not read is not their extension's code.
    return [];
  }
  const hasManifest = entries.some((entry) => entry.isFile() && entry.name === "package.json");
  if (under && hasManifest && isExtension(join(root, under))) return [];
  return entries
    .flatMap((entry) => {
      if (entry.isFile()) return [under + entry.name];
      const isProduct = entry.isDirectory() && !NOT_THE_PRODUCT.test(entry.name);
      return isProduct ? projectFiles(root, `${under}${entry.name}/`) : [];
    })
    .sort();
}

/** A language client's folder names VS Code as its engine too, but has no entry point. */
function isExtension(folder: string): boolean {
  const manifest = parseJson(readFileSync(join(folder, "package.json"), "utf8"));
  const hasEntry = valueAt(manifest, "main") ?? valueAt(manifest, "browser");
  return Boolean(hasEntry && valueAt(manifest, "engines.vscode"));
}

/** The product's code by path. */
export function readSources(root: string): Map<string, string> {
  const paths = projectFiles(root).filter(
    (path) => /\.[cm]?[jt]sx?$/.test(path) && !/\.(d|test|spec)\.\w+$/.test(path),
  );
  return new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8")]));
}

export function importsSignalbox(source: string): boolean {
  return /(from|require\()\s*["']signalbox(\/rules)?["']/.test(source);
}

/** Signalbox's own catalog is in the command already. */
export function isCheckout(root: string): boolean {
  const catalog = join(root, "src/catalog.ts");
  const definitions = join(root, "src/core/definitions.ts");
  if (!existsSync(catalog) || !existsSync(definitions)) return false;
  return !importsSignalbox(readFileSync(catalog, "utf8"));
}
