import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { loadBundled } from "../support/bundled";
import { cellsOf, killing, onDevice, project, ruled } from "./project";

const manifest = { "package.json": { name: "hello" } };
const entries = `{
  flags: { "hello.greeting": { default: "Hello", description: "", maintainer: team } },
  features: {
    shout: { description: "", maintainer: team, stage: "release", live: true },
    wave: { description: "", maintainer: team, stage: "preview", live: true },
  },
}`;
const catalog = `import { defineCatalog } from "signalbox";
const team: string = "us";
export const catalog = defineCatalog(${entries});`;

async function findCatalog(folder) {
  return (await loadBundled("src/cli/project/find-catalog.ts")).findCatalog(folder);
}

describe("An adopter's catalog", () => {
  for (const [name, files] of Object.entries({
    "TypeScript, with relative imports": {
      "src/release/flags.ts": `import { defineCatalog, type Catalog } from "signalbox";
        import { Team } from "../teams/index.js";
        const team = Team.Us;
        export default defineCatalog(${entries}) satisfies Catalog;`,
      "src/teams/index.ts": 'export enum Team { Us = "us" }',
      "dist/extension.js": catalog,
      "src/flags.test.ts": catalog,
    },
    CommonJS: {
      "catalog.js": `const { defineCatalog } = require("signalbox");
        const { team } = require("./teams.json");
        module.exports = { catalog: defineCatalog(${entries}) };`,
      "teams.json": { team: "us" },
      "node_modules/signalbox/index.js": "exports.defineCatalog = () => ({});",
    },
    "an ES module with a byte-order mark": {
      "lib/catalog.mjs": `\uFEFFimport * as signalbox from 'signalbox'\r\nimport team from './team'
        export const mine = signalbox.defineCatalog(${entries})`,
      "lib/team/index.js": 'export default "us"',
    },
    "the file that calls guard, in a package of ES modules": {
      "package.json": { name: "hello", type: "module" },
      "client/package.json": { name: "client", engines: { vscode: "^1.90.0" } },
      "client/src/index.js": `import { defineCatalog, guard } from "signalbox/rules";
        const team = import.meta.url && "us";
        export const { activate } = guard({}, { catalog: defineCatalog(${entries}) });`,
    },
    "the extension's own file, not exported": {
      "src/extension.ts": `import * as vscode from "vscode";
        export class Row extends vscode.TreeItem {}
        export const log = vscode.window.createOutputChannel(\`\${vscode.env.appName}\`);
        ${catalog.replace("export ", "")}`,
    },
  })) {
    it(`is found and read as ${name}, from a folder below`, async () => {
      const { cwd } = project({ ...manifest, "node_modules/.keep": "", ...files });
      const before = readdirSync(cwd, { recursive: true });
      const { flags, features } = await findCatalog(join(cwd, "docs"));
      assert.deepEqual(readdirSync(cwd, { recursive: true }), before, "It wrote a cache.");
      assert.deepEqual(
        [flags["hello.greeting"].maintainer, Object.keys(features)],
        ["us", ["shout", "wave"]],
      );
    });
  }

  it("is refused by its cause", async () => {
    for (const [files, cause] of [
      [
        { "a.ts": catalog, "b.ts": catalog },
        /catalogs in a.ts and b.ts. Choose one with --catalog/,
      ],
      [{ "a.ts": `${catalog} }` }, /a.ts cannot be loaded: .*a\.ts:9:\d+/],
      [
        { "a.ts": `import "./gone";${catalog}` },
        /a.ts cannot be loaded: Cannot find module '.\/gone'$/,
      ],
      [
        { "a.js": 'const { defineCatalog } = require("signalbox"); () => defineCatalog({})' },
        /does not call defineCatalog/,
      ],
    ]) {
      await assert.rejects(findCatalog(project({ ...manifest, ...files }).cwd), cause);
    }
  });

  it("checks the keys and types of a flag file", async () => {
    const { run, write } = project({ ...manifest, "src/catalog.ts": catalog });
    write(
      "flags.yaml",
      "flagValues:\n  hello.greting: Hi\n  ide.features.blocked: [shuot]\n  ide.feature.wave: true",
    );
    assert.deepEqual((await run("publish --out r.json")).stderr.split("\n"), [
      "flags.yaml:2: hello.greting is not in the catalog. Is it hello.greeting?",
      'flags.yaml:3: "shuot" is not a feature in the catalog. Is it shout?',
      "",
    ]);
    write("flags.yaml", "flagValues:\n  hello.greeting: 1");
    for (const line of ["publish --out r.json", "serve --port 0", "explain 1.0.0"]) {
      const stderr = "flags.yaml:2: hello.greeting: 1 is not a string.\n";
      assert.deepEqual(await run(line), { code: 1, stdout: "", stderr });
    }
  });

  it("stops a publication while it is broken, unless it is set aside", async () => {
    const { run } = project({
      ...manifest,
      "catalog.ts": `${catalog} }`,
      "other.txt.ts": catalog,
      "flags.yaml": "{}",
    });
    const lines = [
      "publish --out a",
      "publish --out b --no-catalog",
      "publish --out c --catalog other.txt.ts",
      "explain 1.0.0",
    ];
    const results = await Promise.all(lines.map(run));
    assert.deepEqual(
      results.map(({ code, stderr }) => [code, stderr.includes("catalog.ts cannot be loaded")]),
      [
        [1, true],
        [0, false],
        [0, false],
        [0, true],
      ],
    );
  });

  it("gives explain its features, at any time and for any attribute", async () => {
    const { flags } = killing(onDevice("now", "after", "2999-01-01T00:00:00Z"));
    flags["ide.feature.wave"] = ruled([null, true], onDevice("seats", "greaterThan", 5));
    const { run } = project({ ...manifest, "src/catalog.ts": catalog, "flags.yaml": { flags } });
    const shown = async (options) => {
      const [versions, features] = (await run(`explain 1.0.0 ${options}`)).stdout
        .split("\n\n")
        .map(cellsOf);
      return [versions[1][1], ...features.slice(1).map((row) => row.slice(1).join(" "))];
    };
    assert.deepEqual(
      await Promise.all(
        ["--file flags.yaml", "--channel preview", "--attribute seats=6", "--at 2999-01-02"].map(
          shown,
        ),
      ),
      [
        ["enabled", "shout on stage", "wave off stage"],
        ["enabled", "shout on stage", "wave on stage"],
        ["enabled", "shout on stage", "wave on remote"],
        ["disabled", "shout off blocked", "wave off blocked"],
      ],
    );
  });

  it("is listed by signalbox flags, which fails for what nothing uses", async () => {
    const extension =
      "import { catalog } from './catalog'\ncontrol.flag('hello.greeting') // 'wave'\nif (name === `shout`) run()";
    const { run } = project({
      ...manifest,
      "src/catalog.ts": catalog,
      "src/extension.js": extension,
    });
    const { code, stdout, stderr } = await run("flags --json");
    assert.deepEqual(
      JSON.parse(stdout)
        .slice(3)
        .map(({ key, uses }) => `${key} ${uses}`),
      [
        "ide.features.blocked signalbox",
        "hello.greeting src/extension.js:2",
        "shout src/extension.js:3",
        "wave ",
      ],
    );
    assert.deepEqual([code, stderr], [1, "Nothing uses wave. Use or remove each.\n"]);
  });
});
