import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";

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
