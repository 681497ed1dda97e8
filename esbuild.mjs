import { mkdir, readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { thirdPartyNotices } from "./scripts/third-party-notices.mjs";

const script = fileURLToPath(import.meta.url);
const root = dirname(script);

/**
 * Gives LaunchDarkly's browser SDK a `window` and a `document` as arguments. Globals would reach
 * every other extension in the host, and `inject` every other module in the bundle.
 */
const sandbox = {
  name: "sandbox",
  setup(build) {
    build.onResolve({ filter: /^sandboxed:/ }, ({ path }) => ({
      path: createRequire(script).resolve(
        `${path.slice("sandboxed:".length)}/dist/ldclient.cjs.js`,
      ),
      suffix: "?sandboxed",
    }));
    build.onLoad({ filter: /ldclient\.cjs\.js$/ }, async ({ path, suffix }) => {
      if (suffix !== "?sandboxed") return undefined;
      const source = await readFile(path, "utf8");
      return {
        contents: `export default function (window, document) {
          const exports = {};
          ${source}
          return exports;
        }`,
      };
    });
  },
};

/** Each gets a file of its own, so a process that never needs one does not even parse it. */
const lazyPackages = ["kafkajs", "http-proxy-agent", "https-proxy-agent"];

const lazy = {
  name: "lazy",
  setup(build) {
    build.onResolve({ filter: new RegExp(`^(${lazyPackages.join("|")})$`) }, ({ path, kind }) =>
      kind === "dynamic-import" ? { path: `./lazy/${path}.js`, external: true } : undefined,
    );
  },
};

export function bundle(options) {
  return build({
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
    supported: {
      // `require` is quicker, and in an extension host only it is given the user's proxy settings.
      "dynamic-import": false,
      // Otherwise these become `new RegExp`, which stays in the bundle even if nothing uses it.
      "regexp-unicode-property-escapes": true,
    },
    plugins: [sandbox, lazy],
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
    ...Object.fromEntries(lazyPackages.map((name) => [`lazy/${name}`, name])),
  };
  const define = { BUILD_STAMP: JSON.stringify(stamp) };
  const sourcemap = process.argv.includes("--sourcemap");
  return [await bundle({ entryPoints, outdir, define, sourcemap, minify: !sourcemap })];
}

/** What only the npm package has. */
function buildTools(outdir) {
  return Promise.all([
    bundle({ entryPoints: ["src/library.ts", "src/testing.ts"], outdir }),
    bundle({ entryPoints: { cli: "src/cli/main.ts" }, outdir, minify: true }),
  ]);
}

export async function writeNotices(outdir, builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  await writeFile(join(outdir, "THIRD-PARTY-NOTICES.txt"), thirdPartyNotices(root, inputs));
}

async function writeTypes(outdir) {
  const { generateDtsBundle } = await import("dts-bundle-generator");
  const names = ["library", "testing"];
  const output = { noBanner: true, exportReferencedTypes: false };
  const entries = names.map((name) => ({ filePath: join(root, `src/${name}.ts`), output }));
  const types = generateDtsBundle(entries, { preferredConfigPath: join(root, "tsconfig.json") });
  types[1] = `/// <reference lib="esnext.disposable" />\n${types[1]}`;
  await Promise.all(names.map((name, at) => writeFile(join(outdir, `${name}.d.ts`), types[at])));
}

async function main() {
  const dist = join(root, "dist");
  await mkdir(dist, { recursive: true });
  await writeNotices(dist, (await Promise.all([buildExtension(dist), buildTools(dist)])).flat());
  if (process.argv.includes("--types")) await writeTypes(dist);
}

if (process.argv[1] === script) void main();
