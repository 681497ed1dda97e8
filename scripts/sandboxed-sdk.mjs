import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, posix } from "node:path";
import { build } from "esbuild";

const shipped = createRequire(import.meta.url).resolve(
  "launchdarkly-js-client-sdk/dist/ldclient.cjs.js",
);

/** What the embedded client's options turn off. It is a quarter of the SDK, for every adopter to compile. */
const leftOut = {
  GoalManager: "export default undefined;",
  diagnosticEvents: "",
  basicLogger: "export const basicLogger = undefined;",
  loggers: "exports.validateLogger = () => {};",
  AnonymousContextProcessor: "module.exports = class { processContext = async (it) => it; };",
  timedPromise: "",
  PersistentFlagStore: "",
  PersistentStorage: "module.exports = () => ({ isEnabled: () => false });",
  InspectorManager:
    "module.exports = { InspectorTypes: {}, InspectorManager: () => ({ hasListeners: () => false }) };",
  HookRunner: `module.exports = () => ({
    withEvaluation: (key, context, fallback, evaluate) => evaluate(),
    identify: () => () => {},
    afterTrack() {},
  });`,
  plugins: "module.exports = new Proxy({}, { get: () => () => [] });",
  Requestor: "module.exports = () => ({});",
  messages: "module.exports = new Proxy({}, { get: (_, name) => () => name });",
};

/** The package has its own modules only in its source map. */
async function trimmedSdk() {
  const { sources, sourcesContent } = JSON.parse(await readFile(`${shipped}.map`, "utf8"));
  const { version } = JSON.parse(await readFile(`${dirname(shipped)}/../package.json`, "utf8"));
  const modules = {
    name: "modules",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\.\// }, ({ path, namespace, importer }) => {
        const name = posix.basename(path);
        const isOwn = namespace === "sdk" || importer === "<stdin>" || name in leftOut;
        return isOwn ? { path: name, namespace: "sdk" } : undefined;
      });
      onLoad({ filter: /./, namespace: "sdk" }, ({ path }) => ({
        contents: leftOut[path] ?? sourcesContent[sources.indexOf(`../src/${path}.js`)],
        resolveDir: dirname(shipped),
      }));
    },
  };
  const { outputFiles } = await build({
    stdin: { contents: 'import { initialize } from "./index"; sdk.initialize = initialize;' },
    define: { VERSION: JSON.stringify(version) },
    plugins: [modules],
    ...{ bundle: true, minify: true, format: "esm", write: false },
  });
  return outputFiles[0].text;
}

/**
 * Gives LaunchDarkly's browser SDK a `window` and a `document` as arguments. Globals would reach
 * every other extension in the host, and `inject` every other module in the bundle.
 */
export const sandboxedSdk = {
  name: "sandboxed-sdk",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^sandboxed:/ }, () => ({ path: shipped, suffix: "?sandboxed" }));
    onLoad({ filter: /ldclient\.cjs\.js$/ }, async ({ suffix }) => {
      if (suffix !== "?sandboxed") return undefined;
      const body = `const sdk = {};\n${await trimmedSdk()}\nreturn sdk;`;
      return { contents: `export function loadSdk(window, document) {\n${body}\n}` };
    });
  },
};
