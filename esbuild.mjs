import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { sandboxedSdk } from "./scripts/sandboxed-sdk.mjs";
import { thirdPartyNotices } from "./scripts/third-party-notices.mjs";

const script = fileURLToPath(import.meta.url);
const root = dirname(script);

/** Each gets a file of its own, so that it is not even parsed until it is needed. */
const lazyFiles = {
  "lazy/launchdarkly": "sandboxed:launchdarkly-js-client-sdk",
  "lazy/graphql": "graphql",
  "lazy/jks-js": "jks-js",
  "lazy/node-forge": "node-forge",
  "lazy/http-proxy-agent": "http-proxy-agent",
  "lazy/https-proxy-agent": "https-proxy-agent",
};

const lazy = {
  name: "lazy",
  setup(build) {
    for (const [file, name] of Object.entries(lazyFiles)) {
      build.onResolve({ filter: new RegExp(`^${name}$`) }, ({ kind }) => {
        if (kind === "dynamic-import") return { path: `./${file}.js`, external: true };
        // One lazy file needs another: jks-js requires node-forge.
        return kind === "require-call" ? { path: `../${file}.js`, external: true } : undefined;
      });
    }
  },
};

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

/** One file for each entry point, unless `lazily` leaves the lazy files out. */
export function bundle({ lazily, ...options }) {
  return build({
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    target: "node20",
    supported: {
      // `require` is quicker, and in an extension host only it is given the user's proxy settings.
      "dynamic-import": false,
      // Otherwise these become `new RegExp`, which stays in the bundle even if nothing uses it.
      "regexp-unicode-property-escapes": true,
    },
    plugins: [...(lazily ? [lazy] : []), sandboxedSdk, lazyVscode],
    legalComments: "none",
    metafile: true,
    ...options,
  });
}

/** What a VSIX runs. `stamp` is `src/stamp.ts`. */
export async function buildExtension(outdir, stamp = {}) {
  const entryPoints = {
    extension: "src/extension.ts",
    sidecar: "src/sidecar/main.ts",
    ...lazyFiles,
  };
  const define = { BUILD_STAMP: JSON.stringify(stamp) };
  const sourcemap = process.argv.includes("--sourcemap");
  return [
    await bundle({ entryPoints, outdir, define, sourcemap, minify: !sourcemap, lazily: true }),
  ];
}

/** What only the npm package has. */
function buildTools(outdir) {
  return Promise.all([
    bundle({ entryPoints: ["src/library.ts", "src/testing.ts"], outdir }),
    bundle({
      entryPoints: { "library.web": "src/library.ts" },
      outdir,
      platform: "browser",
      format: "cjs",
    }),
    bundle({ entryPoints: { cli: "src/cli/main.ts" }, outdir, minify: true, lazily: true }),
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
