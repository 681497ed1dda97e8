import assert from "node:assert/strict";
import { guardSteps } from "../../src/cli/init/next-steps";
import { planInit } from "../../src/cli/init/plan";
import { project } from "./project";

const activate = "export async function activate() {}";
const commonJs = "function activate() {}\nmodule.exports = {\n  activate,\n};";
const compiled = 'Object.defineProperty(exports, "__esModule", {});\nexports.activate = activate;';

function planFor(fields, files = {}) {
  const manifest = { name: "volar", engines: { vscode: "^1.90.0" }, ...fields };
  const { cwd } = project({ "package.json": manifest, ...files });
  return planInit(cwd, { url: "https://example.com/rules.json" });
}

/** Each has other files that export `activate`, so that the only one is never the answer. */
const decoys = { "src/extension.ts": activate, "src/features/hover.ts": activate };
const main = "./dist/extension.js";

const shapes = {
  "an esbuild command line": [
    { main, scripts: { build: "esbuild ./src/start.ts --bundle --outfile=dist/extension.js" } },
    { "src/start.ts": activate },
    ["src/start.ts"],
  ],
  "a script that calls esbuild, in a workspace that has the tools": [
    { main, scripts: { "vscode:prepublish": "node scripts/make.mjs" } },
    {
      "scripts/make.mjs": `import { build } from "esbuild";
        // It was src/extension.ts.
        build({ entryPoints: [path.join(root, "src", "node", "main.ts")] });`,
      "src/node/main.ts": activate,
    },
    ["src/node/main.ts"],
  ],
  "webpack, with a client and a server in packages of their own": [
    { main },
    {
      "webpack.config.js": `[{ context: path.join(__dirname, "client"), entry: "./src/client.ts" },
        { entry: "./server/src/server.ts", output: { filename: "extension.js" } }]`,
      "client/package.json": { name: "client", engines: { vscode: "^1.90.0" } },
      "client/src/client.ts": activate,
      "server/src/server.ts": "listen();",
    },
    ["client/src/client.ts"],
  ],
  "tsup, for Node and the web": [
    { main, browser: "./dist/web.js" },
    {
      "tsup.config.ts": 'export default { entry: ["src/node.ts", "src/web.ts"] };',
      "src/node.ts": activate,
      "src/web.ts": "const start = () => {};\nexport { start as activate };",
    },
    ["src/node.ts", "src/web.ts"],
  ],
  "tsdown, with its default entry": [
    { main: "./dist/index.js", scripts: { build: "tsdown" } },
    { "src/index.ts": "export const { activate, deactivate } = defineExtension(() => {});" },
    ["src/index.ts"],
  ],
  "vite, with an entry that only forwards": [
    { main },
    {
      "vite.config.mts": 'lib: { entry: resolve(__dirname, "./src/entry") }',
      "src/entry.ts": 'export * from "./extension";',
    },
    ["src/entry.ts"],
  ],
  "rollup, for the browser alone": [
    { browser: "./dist/web" },
    { "rollup.config.mjs": "export default { input: 'web/start.js' };", "web/start.js": activate },
    ["web/start.js"],
  ],
  "tsc, with the client in a folder of its own": [
    { main: "./client/lib/extension" },
    {
      "client/package.json": { name: "client" },
      "client/tsconfig.json":
        '{ // Comments are allowed.\n"compilerOptions": { "outDir": "lib" } }',
      "client/src/extension.ts": activate,
      "client/lib/extension.js": compiled,
    },
    ["client/src/extension.ts"],
    "no bundler",
  ],
  "CommonJS as it is written": [
    { main: "./lib/start", devDependencies: { vitest: "3" } },
    { "lib/start.js": commonJs },
    ["lib/start.js"],
    "no bundler",
  ],
  "a build that does not show it": [{ main, scripts: { build: "make" } }, {}, [], "no bundler"],
};

describe("init, in a project that is built by", () => {
  for (const [name, [fields, files, entryPoints, hasNoBundler]] of Object.entries(shapes)) {
    it(`${name}, finds ${entryPoints.join(" and ") || "no entry point"}`, async () => {
      const { code, hasBundler } = await planFor(fields, { ...decoys, ...files });
      assert.deepEqual(
        code.entryPoints.map(({ path }) => path),
        entryPoints,
      );
      assert.equal(hasBundler, !hasNoBundler);
      const steps = guardSteps(code, "signalbox/rules");
      assert.equal(steps.includes("could not be found"), entryPoints.length === 0);
    });
  }
});

describe("The lines that init prints", () => {
  async function stepsFor(source) {
    const { code } = await planFor({ main }, { "src/extension.ts": source });
    return guardSteps(code, "signalbox/rules");
  }

  it("import a module that has export = in the way that TypeScript allows", async () => {
    const steps = await stepsFor("const start = () => {};\nexport = { activate: start };");
    assert.match(steps, /import extension = require\("\.\/main"\);/);
    assert.doesNotMatch(steps, /\*/);
  });

  it("pass on what else the entry point exports, so that its importers need no change", async () => {
    for (const other of ["export let client;", "export { client };", "export class Api {}"]) {
      assert.match(await stepsFor(`${activate}\n${other}`), /export \* from "\.\/main";/);
    }
    for (const source of [
      `${activate}\nexport function deactivate() {}`,
      "export { activate, deactivate };",
      "export const { activate, deactivate } = defineExtension(() => {});",
    ]) {
      assert.doesNotMatch(await stepsFor(source), /export \*/);
    }
  });
});

describe("The prefix that init chooses", () => {
  const section = (...keys) => ({ properties: Object.fromEntries(keys.map((key) => [key, {}])) });
  const commands = (...ids) => ids.map((command) => ({ command }));

  for (const [prefix, reason, contributes] of [
    [
      "vue",
      "most settings begin so",
      {
        configuration: [section("redhat.telemetry"), section("vue.a", "vue.b.c")],
        commands: commands("volar.a"),
      },
    ],
    ["vue", "the commands begin so", { commands: commands("editor.action.a", "vue.restart") }],
    [
      "markdown.extension",
      "VS Code owns the first word",
      { configuration: section("markdown.extension.toc") },
    ],
    [
      "volar",
      "a second word names only a group of the settings",
      { configuration: section("css.format.a", "css.format.b", "css.trace.server", "css.paths") },
    ],
    [
      "volar",
      "nothing else is the extension's own",
      { commands: commands("extension.hello", "greet") },
    ],
  ]) {
    it(`is ${prefix} where ${reason}`, async () => {
      assert.equal((await planFor({ contributes })).prefix, prefix);
    });
  }

  it("is the extension's id where the settings begin with that", async () => {
    const contributes = { configuration: section("acme.volar.theme") };
    assert.equal((await planFor({ publisher: "acme", contributes })).prefix, "acme.volar");
  });
});
