import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { sandboxedSdk } from "./scripts/sandboxed-sdk.mjs";
import { writeSplit } from "./scripts/split.mjs";
import { thirdPartyNotices } from "./scripts/third-party-notices.mjs";

const script = fileURLToPath(import.meta.url);
const root = dirname(script);

/**
 * Loads `vscode` on first use, so that a test can import a catalog where there is no such module.
 * It also keeps esbuild from copying the whole API for each file that imports it.
 */
const lazyVscode = {
  name: "lazy-vscode",
  setup(build) {
    build.onResolve({ filter: /^vscode$/ }, ({ path, namespace }) =>
      namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" },
    );
    build.onLoad({ filter: /^vscode$/, namespace: "lazy" }, () => ({
      contents: `let api;
        const get = (_, name) => (name === "__esModule" ? true : (api ??= require("vscode"))[name]);
        module.exports = Object.create(new Proxy({}, { get }));`,
    }));
  },
};

// Otherwise these become `new RegExp`, which stays in the bundle even if nothing uses it.
const unicodeEscapes = { "regexp-unicode-property-escapes": true };

/** One file for each entry point. */
export function bundle(options) {
  return build({
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    target: "node20",
    // `require` is quicker, and in an extension host only it is given the user's proxy settings.
    supported: { ...unicodeEscapes, "dynamic-import": false },
    plugins: [sandboxedSdk, lazyVscode],
    legalComments: "none",
    metafile: true,
    ...options,
  });
}

/** What a VSIX runs. `stamp` is `src/stamp.ts`. */
export async function buildExtension(outdir, stamp = {}) {
  const entries = { extension: "src/extension.ts", sidecar: "src/sidecar/main.ts" };
  const options = { outdir, define: { BUILD_STAMP: JSON.stringify(stamp) } };
  if (process.argv.includes("--sourcemap")) {
    return [await bundle({ ...options, entryPoints: entries, sourcemap: true })];
  }
  const inModules = {
    format: "esm",
    splitting: true,
    supported: unicodeEscapes,
    write: false,
    mainFields: ["module", "main"],
  };
  await rm(join(outdir, "lazy"), { recursive: true, force: true });
  return Promise.all(
    Object.entries(entries).map(async ([name, path]) => {
      const result = await bundle({ ...options, ...inModules, entryPoints: { [name]: path } });
      await writeSplit(name, result.outputFiles, outdir);
      return result;
    }),
  );
}

/**
 * The library for bundlers. They wrap a CommonJS file in a function that V8 scans twice, and leave a
 * module flat. Its `require` calls stay as they are written, so that a bundler can see them.
 */
async function buildModule(outdir) {
  const result = await bundle({ entryPoints: ["src/library.ts"], format: "esm", write: false });
  const text = result.outputFiles[0].text
    .replace(/^var __require = .*?^}\);\n/ms, "")
    .replaceAll('__require("', 'require("');
  await writeFile(join(outdir, "library.module.js"), text);
  return result;
}

/** What only the npm package has. */
function buildTools(outdir) {
  return Promise.all([
    bundle({ entryPoints: ["src/library.ts", "src/testing.ts"], outdir }),
    buildModule(outdir),
    bundle({
      entryPoints: { "library.web": "src/library.ts" },
      outdir,
      platform: "browser",
      format: "cjs",
    }),
    bundle({ entryPoints: { cli: "src/cli/main.ts" }, outdir, minify: true }),
  ]);
}

export async function writeNotices(outdir, builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  await writeFile(join(outdir, "THIRD-PARTY-NOTICES.txt"), thirdPartyNotices(root, inputs));
}

export async function writeTypes(outdir) {
  const { generateDtsBundle } = await import("dts-bundle-generator");
  const names = ["library", "testing"];
  const output = { noBanner: true, exportReferencedTypes: false };
  const entries = names.map((name) => ({ filePath: join(root, `src/${name}.ts`), output }));
  const types = generateDtsBundle(entries, { preferredConfigPath: join(root, "tsconfig.json") });
  for (const [at, name] of names.entries()) {
    const text = `/// <reference lib="esnext.disposable" />\n${types[at]}`;
    await writeFile(join(outdir, `${name}.d.ts`), text);
  }
}

async function main() {
  const dist = join(root, "dist");
  await mkdir(dist, { recursive: true });
  await writeNotices(dist, (await Promise.all([buildExtension(dist), buildTools(dist)])).flat());
  if (process.argv.includes("--types")) await writeTypes(dist);
}

if (process.argv[1] === script) void main();
