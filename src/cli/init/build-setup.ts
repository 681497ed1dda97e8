import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { isFile, projectFiles } from "../project/sources";
import type { Manifest } from "./manifest";

const BUNDLERS = "esbuild|webpack|rollup|rolldown|rspack|rsbuild|rslib|tsup|tsdown|vite|parcel|ncc";
const BUNDLER = new RegExp(`\\b(${BUNDLERS}|bun build|Bun\\.build)\\b`);
const BUILD_FILE = new RegExp(
  `\\b(${BUNDLERS}|build|bundle|gulpfile)\\b[^/]*\\.([cm]?[jt]s|json)$`,
);

/** What a project's scripts and build files say of how it is built. */
export interface BuildSetup {
  hasBundler: boolean;
  /** Every word in them that could be a file's path, as written but with no leading `./`. */
  paths: string[];
}

export function readBuildSetup(root: string, manifest: Manifest): BuildSetup {
  const scripts = Object.entries(manifest.scripts)
    .filter(([name]) => !/test|lint|format/.test(name))
    .map(([, script]) => script);
  const scriptFiles = scripts
    .flatMap(pathsIn)
    .filter((path) => /\.[cm]?[jt]s$/.test(path) && isFile(join(root, path)));
  const configFiles = projectFiles(root).filter(
    (path) => BUILD_FILE.test(path) && (!path.includes("/") || path.includes(".config.")),
  );
  const files = [...new Set([...scriptFiles, ...configFiles])];
  const texts = [...scripts, ...files.map((path) => readFileSync(join(root, path), "utf8"))];
  const toolNames = [...Object.keys(manifest.devDependencies), ...configFiles];
  return {
    hasBundler: [...toolNames, ...texts].some((text) => BUNDLER.test(text)),
    paths: texts.flatMap(pathsIn),
  };
}

function pathsIn(text: string): string[] {
  const words = text
    .replace(/^\s*\/\/.*$/gm, "")
    // These are the parts of `path.join(__dirname, "src", "index.ts")`.
    .replace(/(?<=["'][\w.-]+)["'],\s*["'](?=[\w./-]+["'][^[\]()]*\))/g, "/")
    .match(/[\w@./-]+/g);
  return (words ?? [])
    .filter((word) => /\w[./]\w|^\.\//.test(word))
    .map((word) => posix.normalize(word).replace(/^\//, ""));
}
