// The text that `init` ends with. It never edits the author's code, so it prints the lines to add.
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import type { Dialect, EntryPoint } from "./entry-point";
import { importLine } from "./templates";

export interface ProjectCode {
  root: string;
  /** Empty if they could not be found. */
  entryPoints: EntryPoint[];
  dialect: Dialect;
  /** Whether the package is of ES modules, whose imports name a file in full. */
  isModulePackage: boolean;
  catalog: string | undefined;
}

const ENTRY_UNKNOWN = "The entry point could not be found in the build's configuration.";

export function guardSteps(code: ProjectCode, library: string): string {
  if (code.entryPoints.length === 0) {
    const lines = guardLines(code, library, { path: "entry" }, "main");
    return `${ENTRY_UNKNOWN}
Rename the file that exports activate() to "main", and put this in a new file with its old name:

${lines}`;
  }
  const steps = code.entryPoints.map((entry) => {
    const { path } = entry;
    const renamed = freeNameBeside(code, path);
    const lines = guardLines(code, library, entry, renamed);
    return `Rename ${path} to ${renamed}, and put this in a new ${path}:\n\n${lines}`;
  });
  return steps.join("\n\n");
}

function guardLines(
  code: ProjectCode,
  library: string,
  entry: Partial<EntryPoint> & { path: string },
  renamed: string,
): string {
  const { dialect, catalog } = code;
  const extension = specifier(code, entry.path, renamed);
  const call = catalog ? "guard(extension, { catalog })" : "guard(extension)";
  const lines = [importLine(dialect, "guard", library)];
  if (catalog) lines.push(importLine(dialect, "catalog", specifier(code, entry.path, catalog)));
  if (dialect === "commonjs") {
    lines.push(`const extension = require("${extension}");`);
    lines.push(`module.exports = ${call};`);
  } else {
    lines.push(
      entry.hasExportAssignment
        ? `import extension = require("${extension}");`
        : `import * as extension from "${extension}";`,
    );
    if (entry.hasOtherExports) lines.push(`export * from "${extension}";`);
    lines.push(`export const { activate, deactivate } = ${call};`);
  }
  return lines.map((line) => `  ${line}`).join("\n");
}

/** For an extension that names its source in code. */
export function releaseControlSteps(code: ProjectCode, catalog: string, prefix: string): string {
  const entry = code.entryPoints[0]?.path;
  const heading = entry
    ? `Add to ${entry}:`
    : `${ENTRY_UNKNOWN}\nAdd to the file that exports activate():`;
  return `${heading}

  ${importLine(code.dialect, "releaseControl", "signalbox")}
  ${importLine(code.dialect, "catalog", specifier(code, entry ?? catalog, catalog))}

and in activate(context):

  const rulesUrl = "https://example.com/rules.json"; // where you will put the file
  const publicKey = "<the line that keygen prints>";
  const control = releaseControl(context, { catalog, prefix: "${prefix}", rulesUrl, publicKey });

The kill switch stops what you register with control.command(id, run), and what you start in
control.whileEnabled((scope) => { scope.add(disposable); }).

Then:

  npx signalbox keygen --out private.pem
  npx signalbox publish flags.yaml --out site/rules.json --key private.pem

Or run init again with --url <address>, which does both and guards the extension as it is.`;
}

/** Where Node and the web each have an entry point, the new names must differ too. */
function freeNameBeside({ root, entryPoints }: ProjectCode, entry: string): string {
  const { dir, name, ext } = posix.parse(entry);
  const main = posix.join(dir, `main${ext}`);
  const isFree = entryPoints.length === 1 && !existsSync(join(root, main));
  return isFree ? main : posix.join(dir, `${name}-unguarded${ext}`);
}

function specifier({ isModulePackage }: ProjectCode, importer: string, imported: string): string {
  const relative = posix.relative(posix.dirname(importer), imported);
  const stem = relative.replace(/\.[cm]?[jt]sx?$/, "");
  const path = stem.startsWith(".") ? stem : `./${stem}`;
  // TypeScript names a module by the file that it will become.
  const moduleKind = /\.([cm])[jt]s$/.exec(relative)?.[1];
  if (moduleKind) return `${path}.${moduleKind}js`;
  return isModulePackage ? `${path}.js` : path;
}
