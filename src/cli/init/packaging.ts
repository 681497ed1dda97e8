import { readFileSync } from "node:fs";
import { join } from "node:path";
import { projectFiles } from "../project/sources";
import type { Manifest } from "./manifest";

const LIBRARY_FILES = [
  "package.json",
  "LICENSE",
  "dist/library.js",
  "dist/THIRD-PARTY-NOTICES.txt",
];

export function usesBundler({ scripts, devDependencies }: Manifest): boolean {
  const tools = [...Object.values(scripts), ...Object.keys(devDependencies)];
  return tools.some((tool) =>
    /\b(esbuild|webpack|rollup|rolldown|rspack|tsup|vite|parcel)\b/.test(tool),
  );
}

/** Patterns for private keys. A certificate that the extension has already is still wanted. */
export function keyPatterns(root: string, everywhere: string): string[] {
  const certificates = projectFiles(root).filter(
    (path) =>
      path.endsWith(".pem") && !readFileSync(join(root, path), "utf8").includes("PRIVATE KEY"),
  );
  return [`${everywhere}*.pem`, ...certificates.map((path) => `!${path}`)];
}

/** Patterns that leave only the library of the package in a VSIX. */
export function libraryPatterns(manifest: Manifest, vscodeignore: string): string[] {
  // A bundler that is only there for a webview leaves node_modules in, so it is not enough alone.
  const hasNoModules = /^(\*\*\/?\*?|(\*\*\/)?node_modules(\/\**)?)\s*$/m.test(vscodeignore);
  if (usesBundler(manifest) && hasNoModules) return [];
  return [
    "node_modules/signalbox/**",
    ...LIBRARY_FILES.map((file) => `!node_modules/signalbox/${file}`),
  ];
}

/** What to append to an ignore file so that it has these patterns. */
export function missingLines(
  text: string,
  patterns: string[],
): { missing: string[]; tail: string } {
  const present = text.split("\n").map((line) => line.trim());
  const missing = patterns.filter((pattern) => !present.includes(pattern));
  const end = text.includes("\r\n") ? "\r\n" : "\n";
  const lines = text === "" || text.endsWith("\n") ? missing : ["", ...missing];
  return { missing, tail: lines.map((line) => line + end).join("") };
}
