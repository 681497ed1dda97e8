import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { listFiles, PackageManager } from "@vscode/vsce";
import { completeManifest, parseManifest } from "../../src/cli/init/manifest";
import { projectFiles } from "../../src/cli/project/sources";
import { cellsOf, project } from "./project";

const manifest = {
  name: "hello",
  displayName: "Hello: #1",
  version: "0.0.1",
  engines: { vscode: "^1.90.0" },
  activationEvents: [],
  main: "./extension.js",
  dependencies: { signalbox: "1.0.0" },
};
const plain = {
  "package.json": manifest,
  "extension.js": "function activate() {}\nmodule.exports = { activate };",
};
const library = ["LICENSE", "dist/THIRD-PARTY-NOTICES.txt", "dist/library.js", "package.json"];
const installed = {
  ...Object.fromEntries(
    [...library, "README.md", "dist/cli.js", "dist/sidecar.js", "dist/lazy/graphql.js"].map(
      (path) => [`node_modules/signalbox/${path}`, ""],
    ),
  ),
  "node_modules/signalbox/package.json": { name: "signalbox", version: "1.0.0" },
};

const packaged = async (cwd) =>
  (await listFiles({ cwd, packageManager: PackageManager.Npm })).sort();

describe("signalbox init", () => {
  it("leads to a VSIX with only the library, and no key in it or in git", async () => {
    const certificate = { "certs/ca.pem": "-----BEGIN CERTIFICATE-----" };
    const { cwd, run, read } = project({
      ...plain,
      ...installed,
      ...certificate,
      ".gitignore": "node_modules",
    });
    const { stdout } = await run("init");
    assert.match(stdout, /const \{ catalog \} = require\("\.\/catalog"\)/);
    assert.match(
      stdout,
      /releaseControl\(context, \{ catalog, prefix: "hello", rulesUrl, publicKey \}\)/,
    );
    for (const [, line] of stdout.matchAll(/npx signalbox (.*)/g)) {
      const { code, stderr } = await run(line);
      assert.deepEqual([code, stderr], [0, ""]);
    }
    assert.equal(JSON.parse(read("site/rules.json")).signatures.length, 1);
    assert.deepEqual(await packaged(cwd), [
      ...[".gitignore", "catalog.js", "certs/ca.pem", "extension.js"],
      ...library.map((path) => `node_modules/signalbox/${path}`),
      ...["package.json", "site/rules.json"],
    ]);
    const git = (...args) => execFileSync("git", args, { cwd, encoding: "utf8", stdio: "pipe" });
    git("init");
    assert.deepEqual(
      git("ls-files", "--others", "--exclude-standard").match(/.*(pem|node_modules).*/g),
      ["certs/ca.pem"],
    );
  });

  it("writes rules that do nothing until a number is raised", async () => {
    const { run, read, write } = project(plain);
    await run("init");
    const outcomes = async () =>
      cellsOf((await run("explain 0.0.1 1.0.0 2.0.0")).stdout)
        .slice(1)
        .map((row) => row[1]);
    assert.deepEqual(await outcomes(), ["enabled", "enabled", "enabled"]);
    write(
      "flags.yaml",
      read("flags.yaml").replace('"0.0.0"', '"2.0.0"').replace('"0.0.0"', '"1.0.0"'),
    );
    assert.deepEqual(await outcomes(), ["disabled", "deprecated", "enabled"]);
  });

  it("puts a bundled TypeScript project's catalog beside its entry, over nothing, and is safe to run twice", async () => {
    const { cwd, run, read } = project({
      "package.json": {
        ...manifest,
        main: "./dist/extension.js",
        devDependencies: { webpack: "5" },
      },
      "src/extension.ts": "export function activate() {}",
      "src/catalog.ts": "export const products = [];",
      "flags.yaml": "{}",
      ".vscodeignore": "node_modules/**\r\nsrc/**\r\n",
    });
    assert.match(
      (await run("init --prefix hi")).stdout,
      /import \{ catalog \} from "\.\/signalbox-catalog"/,
    );
    const contents = () => Object.fromEntries(projectFiles(cwd).map((path) => [path, read(path)]));
    const once = contents();
    assert.match(once["src/signalbox-catalog.ts"], /^export const catalog = defineCatalog/m);
    assert.deepEqual(
      [once["src/catalog.ts"], once["flags.yaml"], once[".vscodeignore"]],
      [
        "export const products = [];",
        "{}",
        "node_modules/**\r\nsrc/**\r\nflags.yaml\r\n**/*.pem\r\n",
      ],
    );
    assert.match((await run("init")).stdout, /prefix: "hi"/);
    assert.deepEqual(contents(), once);
  });

  it("says what it cannot do itself", async () => {
    const { cwd, run } = project({
      ...plain,
      "package.json": { ...manifest, files: ["*.js"], dependencies: {} },
    });
    assert.match(
      (await run("init")).stdout,
      /rules out a .vscodeignore.*\n.*npm install --save-prod signalbox/,
    );
    assert.ok(!readdirSync(cwd).includes(".vscodeignore"));
  });

  it("writes nothing where there is no extension", async () => {
    for (const [content, cause] of [
      ["{,}", /is not JSON/],
      [{ name: "app" }, /not a VS Code extension's: its engines/],
    ]) {
      const { cwd, run } = project({ "package.json": content });
      const { code, stderr } = await run("init");
      assert.match(stderr, cause);
      assert.deepEqual([code, readdirSync(cwd)], [1, ["package.json"]]);
    }
  });
});

describe("The manifest, after init,", () => {
  const complete = (text) => completeManifest(text, parseManifest(text), "hello").text;

  it("activates at start-up, and has the settings where a workspace cannot reach them", () => {
    const { activationEvents, contributes } = JSON.parse(
      complete(JSON.stringify({ ...manifest, activationEvents: undefined })),
    );
    assert.deepEqual(activationEvents, ["onStartupFinished"]);
    assert.deepEqual(
      Object.entries(contributes.configuration.properties).map(([key, setting]) => [
        key,
        setting.scope,
        setting.default,
      ]),
      [
        ["hello.features", "application", undefined],
        ["hello.remoteFlags", "application", true],
        ["hello.rulesUrl", "machine", undefined],
      ],
    );
  });

  it("has the same text around what was added", () => {
    const start =
      '{\n  "name": "hello",\n  "engines": { "vscode": "^1.90.0" },\n  "activationEvents": ["onUri"';
    const commands = '],\n  "contributes": {\n    "commands": [{\n      "command": "a"\n    }]';
    const text = complete(`${start}${commands}\n  }\n}\n`);
    assert.ok(
      text.startsWith(
        `${start}, "onStartupFinished"${commands},\n    "configuration": {\n      "title"`,
      ),
      text,
    );
    assert.ok(text.endsWith("\n        }\n      }\n    }\n  }\n}\n"), text);
  });

  it("keeps its indentation, line ends, byte-order mark and the settings that it has", () => {
    const configuration = [
      { title: "A" },
      { properties: { "hello.features": { type: "object" } } },
    ];
    const given = {
      ...manifest,
      activationEvents: ["*"],
      keywords: "INLINE",
      contributes: { configuration },
    };
    for (const indent of ["\t", 4]) {
      const written = (json) =>
        `\uFEFF${JSON.stringify(json, undefined, indent)}\n`
          .replaceAll("\n", "\r\n")
          .replace(/"INLINE"/, '["a",  "b"]');
      const text = complete(written(given));
      const after = JSON.parse(text.slice(1));
      assert.equal(text, written({ ...given, contributes: after.contributes }));
      assert.deepEqual(
        after.contributes.configuration.map(({ properties }) => Object.keys(properties)),
        [["hello.remoteFlags", "hello.rulesUrl"], ["hello.features"]],
      );
    }
  });
});
