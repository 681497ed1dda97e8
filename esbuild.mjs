// node esbuild.mjs [--types] [--sourcemap]
import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";
import { lazyVscode, oneChunkAtStart, sandboxedSdk } from "./scripts/esbuild-plugins.mjs";
import { thirdPartyNotices } from "./scripts/third-party-notices.mjs";

const script = fileURLToPath(import.meta.url);
const root = dirname(script);

const plugins = [sandboxedSdk, lazyVscode('require("vscode")')];

const commonJs = {
  format: "cjs",
  target: "node20",
  // This turns `import()` into `require()`, which VS Code patches with the user's proxy settings.
  supported: { "dynamic-import": false },
};

const esModule = { format: "esm", supported: {} };

/** How an ES module gets `vscode`. It is a banner because esbuild would rename the `require`. */
const requireVscode = `import nodeModule from "node:module";
function requireVscode() {
  let requireHere;
  try {
    requireHere = nodeModule.createRequire(import.meta.url);
  } catch {
    // An adopter has bundled this file into CommonJS, where import.meta is empty.
    return require("vscode");
  }
  return requireHere("vscode");
}`;

/** The builds of each library entry point, by the end of their file names. */
const libraryBuilds = {
  ".js": {},
  ".mjs": {
    ...esModule,
    banner: { js: requireVscode },
    plugins: [sandboxedSdk, lazyVscode("requireVscode()")],
  },
  ".web.js": { platform: "browser" },
  ".web.mjs": { ...esModule, platform: "browser", plugins: [sandboxedSdk], external: ["vscode"] },
};

/** Writes one CommonJS file for each entry point, unless the options say otherwise. */
export function bundle(options) {
  return build({
    ...commonJs,
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    plugins,
    legalComments: "none",
    metafile: true,
    ...options,
  });
}

/**
 * Puts what each `import()` needs into `lazy/`, where it is not read until it is used. esbuild
 * splits only ES modules, which VS Code 1.90 cannot load, so each file is then made CommonJS.
 */
async function bundleInParts(name, options) {
  const result = await bundle({
    ...options,
    ...esModule,
    splitting: true,
    plugins: [...plugins, oneChunkAtStart(root, options.entryPoints[name])],
    chunkNames: `lazy/${name}-[name]-[hash]`,
    mainFields: ["module", "main"],
    write: false,
  });
  for (const { path, text } of result.outputFiles) {
    const { code } = await transform(text, { ...commonJs, minify: true });
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, code);
  }
  return result;
}

/** Builds what a VSIX runs. The stamp becomes the value of `src/stamp.ts`. */
export async function buildExtension(outdir, stamp = {}) {
  await rm(join(outdir, "lazy"), { recursive: true, force: true });
  const programs = {
    extension: "src/extension.ts",
    sidecar: "src/sidecar/main.ts",
    "kerberos-login": "src/sidecar/connections/kerberos/login-process.ts",
  };
  const builds = Object.entries(programs).map(([name, path]) => {
    const options = {
      entryPoints: { [name]: path },
      outdir,
      define: { BUILD_STAMP: JSON.stringify(stamp) },
    };
    return process.argv.includes("--sourcemap")
      ? bundle({ ...options, sourcemap: true })
      : bundleInParts(name, options);
  });
  return Promise.all(builds);
}

/** Builds what only the npm package has. */
function buildPackage(outdir) {
  const entryPoints = ["src/library.ts", "src/rules.ts"];
  return Promise.all([
    ...Object.entries(libraryBuilds).map(([ending, options]) =>
      bundle({ ...options, entryPoints, outdir, outExtension: { ".js": ending } }),
    ),
    bundle({ entryPoints: ["src/testing.ts"], outdir }),
    bundle({ entryPoints: { cli: "src/cli/main.ts" }, outdir, minify: true }),
  ]);
}

/** @param unbundled the folders of packages that ship beside the builds */
export async function writeNotices(outdir, builds, unbundled = []) {
  const inputs = [...builds.flatMap(({ metafile }) => Object.keys(metafile.inputs)), ...unbundled];
  await writeFile(join(outdir, "THIRD-PARTY-NOTICES.txt"), thirdPartyNotices(root, inputs));
}

export async function writeTypes(outdir) {
  const { generateDtsBundle } = await import("dts-bundle-generator");
  const names = ["library", "rules", "testing"];
  const output = { noBanner: true, exportReferencedTypes: false };
  const entries = names.map((name) => ({ filePath: join(root, `src/${name}.ts`), output }));
  const types = generateDtsBundle(entries, { preferredConfigPath: join(root, "tsconfig.json") });
  for (const [index, name] of names.entries()) {
    const text = `/// <reference lib="esnext.disposable" />\n${types[index]}`;
    await writeFile(join(outdir, `${name}.d.ts`), text);
  }
}

async function main() {
  const dist = join(root, "dist");
  const builds = await Promise.all([buildExtension(dist), buildPackage(dist)]);
  await writeNotices(dist, builds.flat());
  if (process.argv.includes("--types")) await writeTypes(dist);
}

if (process.argv[1] === script) void main();
