import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { minimatch } from "minimatch";
import { projectFiles } from "../project/sources";
import type { Manifest } from "./manifest";

const PACKAGE = "node_modules/signalbox";

/** What decides which files `vsce` puts in a VSIX. */
export interface PackagingRules {
  /** The manifest's `files`, which rules out a `.vscodeignore`. */
  files: string[] | undefined;
  vscodeignore: string;
}

/** The pattern that puts a file in the VSIX, whatever is added to `.vscodeignore`. */
export function includingPattern(rules: PackagingRules, path: string): string | undefined {
  if (rules.files) return rules.files.find((pattern) => matches(path, pattern));
  return linesOf(rules.vscodeignore).find(
    (line) => line.startsWith("!") && matches(path, line.slice(1)),
  );
}

/** Where the author would change the rules, for a message. */
export function placeOf(rules: PackagingRules): string {
  return rules.files ? `package.json's "files"` : ".vscodeignore";
}

export function isPackaged(rules: PackagingRules, path: string): boolean {
  if (includingPattern(rules, path)) return true;
  if (rules.files) return false;
  return !linesOf(rules.vscodeignore).some((line) => !line.startsWith("!") && matches(path, line));
}

/** As in `vsce`, a pattern whose last part has no `*` may name a folder. */
function matches(path: string, pattern: string): boolean {
  const patterns = [pattern];
  if (!/\*[^/]*$/.test(pattern)) patterns.push(`${pattern.replace(/\/$/, "")}/**`);
  return patterns.some((one) => minimatch(path, one, { dot: true }));
}

/** The `.pem` files that are not keys. They are still wanted, though every key is ignored. */
export function certificatesIn(root: string): string[] {
  return projectFiles(root).filter(
    (path) =>
      path.endsWith(".pem") && !readFileSync(join(root, path), "utf8").includes("PRIVATE KEY"),
  );
}

/** The published folder, or only the rules file if the folder holds something else too. */
export function publishedPattern(root: string, out: string): string {
  const folder = posix.dirname(out);
  const names = existsSync(join(root, folder)) ? readdirSync(join(root, folder)) : [];
  return names.every((name) => name === posix.basename(out)) ? `${folder}/**` : out;
}

/** The files of Signalbox that an extension with no bundler loads, and their licences. */
export function libraryFiles({ type, main = "" }: Manifest): string[] {
  const isModule = main.endsWith(".mjs") || (type === "module" && !main.endsWith(".cjs"));
  const extension = isModule ? "mjs" : "js";
  const files = [
    "package.json",
    "LICENSE",
    `dist/library.${extension}`,
    `dist/rules.${extension}`,
    "dist/THIRD-PARTY-NOTICES.txt",
  ];
  return files.map((file) => `${PACKAGE}/${file}`);
}

/** Lines for `.vscodeignore` that exclude everything of Signalbox except the library. */
export function libraryPatterns(manifest: Manifest): string[] {
  return [`${PACKAGE}/**`, ...libraryFiles(manifest).map((file) => `!${file}`)];
}

export function packagesLibrary(rules: PackagingRules): boolean {
  return isPackaged(rules, `${PACKAGE}/package.json`);
}

export function linesOf(ignoreFile: string): string[] {
  return ignoreFile
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith("#"));
}
