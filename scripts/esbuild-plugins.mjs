import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join, relative } from "node:path";

const sdkFile = createRequire(import.meta.url).resolve("launchdarkly-js-client-sdk");

/**
 * Wraps LaunchDarkly's browser SDK in a function of `window` and `document`. As globals, they would
 * reach every other extension in the host.
 */
export const sandboxedSdk = {
  name: "sandboxed-sdk",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^sandboxed:/ }, () => ({ path: sdkFile, suffix: "?sandboxed" }));
    onLoad({ filter: /ldclient\.cjs\.js$/ }, async ({ suffix }) => {
      if (suffix !== "?sandboxed") return undefined;
      const contents = `export function loadSdk(window, document) {
        const exports = {};
        ${await readFile(sdkFile, "utf8")}
        return exports;
      }`;
      return { contents };
    });
  },
};

/**
 * Evaluates `expression` for the `vscode` module when a member of it is first read, so that a test
 * can import a catalog where there is no such module. The proxy is a prototype because esbuild
 * copies a module's own members at once, and keeps its prototype.
 */
export function lazyVscode(expression) {
  const contents = `let vscode;
    function get(_, name) {
      if (name === "__esModule") return true;
      vscode ??= ${expression};
      return vscode[name];
    }
    module.exports = Object.create(new Proxy({}, { get }));`;
  return {
    name: "lazy-vscode",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^vscode$/ }, ({ path, namespace }) =>
        namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" },
      );
      onLoad({ filter: /^vscode$/, namespace: "lazy" }, () => ({ contents }));
    },
  };
}

/**
 * Makes each of our own modules that is loaded by `import()` depend on the program's entry point.
 * esbuild then keeps all that a start needs in one chunk. Otherwise it writes a chunk for each
 * combination of importers, and a start opens some twenty files.
 */
export function oneChunkAtStart(root, entryPoint) {
  return {
    name: "one-chunk-at-start",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        const file = relative(root, join(resolveDir, path));
        const isOurs = kind === "dynamic-import" && file.startsWith("src");
        return isOurs ? { path: file, namespace: "part" } : undefined;
      });
      onLoad({ filter: /./, namespace: "part" }, ({ path }) => ({
        contents: `import "./${entryPoint}"; export * from ${JSON.stringify(`./${path}`)};`,
        resolveDir: root,
      }));
    },
  };
}
