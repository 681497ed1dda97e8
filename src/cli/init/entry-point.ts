import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parse } from "jsonc-parser/lib/esm/main.js";
import { valueAt } from "../../core/json";
import { readSources } from "../project/sources";
import type { BuildSetup } from "./build-setup";
import type { Manifest } from "./manifest";

export type Dialect = "typescript" | "module" | "commonjs";

export interface EntryPoint {
  path: string;
  dialect: Dialect;
  /** Whether it has TypeScript's `export =`, which `import * as` cannot take. */
  hasExportAssignment: boolean;
  /** Whether other files may import more from it than `activate` and `deactivate`. */
  hasOtherExports: boolean;
}

const ACTIVATE_EXPORTS = [
  /^\s*export\s+(async\s+)?(function|const|let|var)\s+activate\b/m,
  /^\s*export\s+(const\s+)?\{[^}]*\bactivate\b/m,
  /\bexports\.activate\b/,
  /^\s*(module\.exports|export)\s*=\s*\{[^]*\bactivate\b/m,
];
const INDIRECT_EXPORT = /^\s*(export\s*\*\s*from|(module\.exports|export)\s*=\s*\w+\()/m;
const OTHER_EXPORT =
  /^export\s+(?!(async\s+)?\w+\s+(de)?activate\b|\S*\s*\{[\s,]*((de)?activate[\s,]*)+\})[\w{*]/m;

/**
 * The source files that VS Code activates: one, or two where there is also a web build. It is
 * empty if the project does not show which they are.
 */
export function findEntryPoints(root: string, manifest: Manifest, build: BuildSetup): EntryPoint[] {
  const sources = readSources(root);
  const targets = [manifest.main, manifest.browser].flatMap((path) =>
    path ? [posix.normalize(path)] : [],
  );
  const pathsWhere = (patterns: RegExp[]) =>
    [...sources]
      .filter(([, text]) => patterns.some((pattern) => pattern.test(text)))
      .map(([path]) => path);
  // A compiler's output may lie in any folder, and exports `activate` too.
  const isOutput = (path: string) => isGenerated(sources.get(path) ?? "");
  const activating = pathsWhere(ACTIVATE_EXPORTS).filter((path) => !isOutput(path));
  const forwarding = pathsWhere([INDIRECT_EXPORT]).filter((path) => !isOutput(path));
  const candidates = [...new Set([...activating, ...forwarding])];

  const isTarget = (path: string) => targets.some((target) => isWrittenAs(path, target));
  const isInBuild = (path: string) => !isTarget(path) && isNamedIn(build, path);
  const isCompiled = (path: string) => targets.some((target) => compilesTo(root, path, target));
  const isBundlerDefault = (path: string) => build.hasBundler && stemOf(path) === "src/index";
  const guesses = [
    activating.filter(isInBuild),
    candidates.filter(isCompiled),
    forwarding.filter(isInBuild),
    [...sources.keys()].filter((path) => isTarget(path) && !isOutput(path)),
    candidates.filter(isBundlerDefault),
    activating.length === 1 ? activating : [],
  ];
  const found = guesses.find((paths) => paths.length > 0) ?? [];
  if (found.length > Math.max(targets.length, 1)) return [];
  return found.map((path) => describeEntryPoint(path, sources.get(path) ?? ""));
}

function describeEntryPoint(path: string, text: string): EntryPoint {
  const hasExportAssignment = /^export\s*=/m.test(text);
  return {
    path,
    dialect: dialectOf(path, text),
    hasExportAssignment,
    hasOtherExports: !hasExportAssignment && OTHER_EXPORT.test(text),
  };
}

/** For a project whose entry point is not known. */
export function likelyDialect(root: string, manifest: Manifest): Dialect {
  const hasTypeScript = [...readSources(root).keys()].some((path) => /\.[cm]?tsx?$/.test(path));
  if (hasTypeScript || existsSync(join(root, "tsconfig.json"))) return "typescript";
  return manifest.type === "module" ? "module" : "commonjs";
}

function dialectOf(path: string, text: string): Dialect {
  if (/\.[cm]?tsx?$/.test(path)) return "typescript";
  return /^(import|export)\s/m.test(text) ? "module" : "commonjs";
}

function isGenerated(text: string): boolean {
  return /["']__esModule["']|^\/\/# sourceMappingURL=/m.test(text);
}

function stemOf(path: string): string {
  return path.replace(/\.[cm]?[jt]sx?$/, "");
}

/** A manifest or a build file may leave out a file's extension, or the name `index`. */
function isWrittenAs(path: string, written: string): boolean {
  return [path, stemOf(path), stemOf(path).replace(/\/index$/, "")].includes(written);
}

/** A build file's paths may start from a folder below the project's. */
function isNamedIn(build: BuildSetup, path: string): boolean {
  return build.paths.some((written) => isWrittenAs(path, written) || path.endsWith(`/${written}`));
}

/** Whether `tsc` would write this source file to `target`, by some tsconfig.json above it. */
function compilesTo(root: string, path: string, target: string): boolean {
  if (!/\.[cm]?tsx?$/.test(path)) return false;
  if (stemOf(path) === stemOf(target)) return true;
  for (let folder = posix.dirname(path); ; folder = posix.dirname(folder)) {
    const outDir = outDirOf(root, folder);
    if (outDir && target.startsWith(`${outDir}/`)) {
      return `/${stemOf(path)}`.endsWith(stemOf(target).slice(outDir.length));
    }
    if (folder === ".") return false;
  }
}

function outDirOf(root: string, folder: string): string | undefined {
  const file = join(root, folder, "tsconfig.json");
  if (!existsSync(file)) return undefined;
  const outDir = valueAt(parse(readFileSync(file, "utf8")), "compilerOptions.outDir");
  return typeof outDir === "string" ? posix.join(folder, outDir).replace(/\/$/, "") : undefined;
}
