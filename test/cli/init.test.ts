import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { listFiles, PackageManager } from "@vscode/vsce";
import { completeManifest } from "../../src/cli/init/complete-manifest";
import { projectFiles } from "../../src/cli/project/sources";
import { readRulesFile } from "../../src/sources/rules/file";
import { staticHost } from "../support/static-host";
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
const library = [
  "LICENSE",
  "dist/THIRD-PARTY-NOTICES.txt",
  "dist/library.js",
  "dist/rules.js",
  "package.json",
];
const modules = ["dist/library.mjs", "dist/rules.mjs"];
const url = "https://example.com/hello/rules.json";
const installed = {
  ...Object.fromEntries(
    [
      ...library,
      ...modules,
      "README.md",
      "dist/cli.js",
      "dist/sidecar.js",
      "dist/lazy/graphql.js",
    ].map((path) => [`node_modules/signalbox/${path}`, ""]),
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
      ".gitignore",
      "catalog.js",
      "certs/ca.pem",
      "extension.js",
      ...library.map((path) => `node_modules/signalbox/${path}`),
      "package.json",
    ]);
    const git = (...args) => execFileSync("git", args, { cwd, encoding: "utf8", stdio: "pipe" });
    git("init");
    assert.deepEqual(
      git("ls-files", "--others", "--exclude-standard").match(/.*(pem|node_modules).*/g),
      ["certs/ca.pem"],
    );
  });

  it("writes a flag file that does nothing until its examples are uncommented", async () => {
    const { run, read, write } = project(plain);
    await run("init");
    const outcomes = async () =>
      cellsOf((await run("explain 0.0.0-development 1.4.0 2.0.0")).stdout.split("\n\n")[0])
        .slice(1)
        .filter((row) => row[0])
        .map((row) => row[1]);
    assert.deepEqual(await outcomes(), ["enabled", "enabled", "enabled"]);
    write("flags.yaml", read("flags.yaml").replaceAll("  # ", "  "));
    assert.deepEqual(await outcomes(), ["deprecated", "disabled", "enabled"]);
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
        "node_modules/**\r\nsrc/**\r\nflags.yaml\r\n**/*.pem\r\nsite/**\r\n",
      ],
    );
    assert.match((await run("init")).stdout, /prefix: "hi"/);
    assert.deepEqual(contents(), once);
  });

  it("says what it cannot do itself", async () => {
    const { cwd, run } = project({
      ...plain,
      "package.json": {
        ...manifest,
        files: ["*.js", "*.yaml"],
        dependencies: {},
        engines: { vscode: "^1.75.0" },
      },
    });
    const { code, stderr } = await run("init");
    assert.equal(code, 0);
    assert.match(stderr, /"\*.yaml" in package.json's "files" puts flags.yaml in your VSIX/);
    assert.match(stderr, /only "dependencies"\. Put signalbox there/);
    assert.match(stderr, /engines.vscode is \^1.75.0.*Raise it to \^1.90.0/);
    assert.ok(!readdirSync(cwd).includes(".vscodeignore"));

    const old = project({
      ...plain,
      "package.json": { ...manifest, devDependencies: { webpack: "^4.46.0" } },
    });
    assert.match((await old.run("init")).stderr, /^[^\n]*Update to webpack 5.\n$/);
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

describe("signalbox init --url", () => {
  const init = `init --url ${url}`;
  const contentsOf = ({ cwd, read }) =>
    Object.fromEntries(projectFiles(cwd).map((path) => [path, read(path)]));

  it("makes the key, the block and a signed file, asks no host, ships none of them, and is safe to run twice", async () => {
    const host = await staticHost();
    const rulesUrl = `${host.url}/rules.json`;
    const folder = project({ ...plain, ...installed });
    const { code, stdout, stderr } = await folder.run(`init --url ${rulesUrl}`);
    assert.deepEqual([code, stderr, host.statuses], [0, "", []]);
    assert.match(
      stdout,
      /require\("signalbox\/rules"\);\n.*\n {2}module.exports = guard\(extension\);/,
    );

    const { signalbox, contributes } = JSON.parse(folder.read("package.json"));
    assert.deepEqual(signalbox, { rulesUrl, publicKey: signalbox.publicKey, prefix: "hello" });
    await readRulesFile(folder.read("site/rules.json"), [signalbox.publicKey]);
    assert.deepEqual(Object.keys(contributes.configuration.properties), [
      "hello.remoteFlags",
      "hello.rulesUrl",
    ]);
    assert.deepEqual(await packaged(folder.cwd), [
      ".gitignore",
      "extension.js",
      ...library.map((path) => `node_modules/signalbox/${path}`),
      "package.json",
    ]);

    const once = contentsOf(folder);
    assert.equal((await folder.run(`init --url ${rulesUrl}`)).stderr, "");
    assert.match((await folder.run(init)).stderr, /keeps its rulesUrl/);
    assert.deepEqual(contentsOf(folder), once);
  });

  it("adds a catalog with --catalog, from the same entry point as guard", async () => {
    const { run, read } = project(plain);
    assert.match((await run(`${init} --catalog`)).stdout, /guard\(extension, \{ catalog \}\)/);
    assert.match(read("catalog.js"), /require\("signalbox\/rules"\)/);
    assert.match(read("package.json"), /"hello.features"/);
  });

  it("lists the library in a manifest's files, in the form that the extension loads", async () => {
    const { cwd, run } = project({
      ...installed,
      "package.json": { ...manifest, type: "module", files: ["*.js"] },
      "extension.js": "export function activate() {}",
    });
    assert.match((await run(init)).stdout, /import \* as extension from "\.\/main\.js"/);
    assert.deepEqual(
      (await packaged(cwd)).filter((path) => /\.(m?js|pem|yaml)$|site/.test(path)),
      ["extension.js", ...modules.map((path) => `node_modules/signalbox/${path}`)],
    );
  });

  it("keeps a key that is there, and leaves the rest of a site in the VSIX", async () => {
    const { cwd, run, read } = project({ ...plain, ...installed, "site/index.html": "" });
    const publicKey = (await run("keygen")).stdout.trim();
    await run(init);
    assert.equal(JSON.parse(read("package.json")).signalbox.publicKey, publicKey);
    assert.deepEqual(
      (await packaged(cwd)).filter((path) => path.startsWith("site")),
      ["site/index.html"],
    );
  });

  it("follows a block's own key and paths", async () => {
    const keys = project();
    const publicKey = (await keys.run("keygen")).stdout.trim();
    const signalbox = { publicKey, flags: "release/flags.yaml", out: "docs/rules.json" };
    const { cwd, run, read, write } = project({
      ...plain,
      "package.json": { ...manifest, signalbox },
    });
    assert.match((await run(init)).stderr, /private key is not here, so docs\/rules.json is not/);
    assert.ok(!readdirSync(cwd).includes("private.pem"));
    assert.match(read("release/flags.yaml"), /\$schema=\.\.\/node_modules/);
    assert.match(read(".vscodeignore"), /^release\/flags.yaml$[^]*^docs\/\*\*$/m);

    write("private.pem", keys.read("private.pem"));
    await run(init);
    await readRulesFile(read("docs/rules.json"), [publicKey]);
  });

  it("changes nothing when it refuses", async () => {
    const withManifest = (fields) => ({ "package.json": { ...manifest, ...fields } });
    const refusals = [
      ["init --url http://example.com/rules.json", {}, /--url must be https/],
      [init, withManifest({ files: ["**"] }), /"\*\*" in .* would put the private key/],
      [init, { ".vscodeignore": "**\n!*.pem" }, /"!\*.pem" in .vscodeignore would put/],
      [init, { "private.pem": "something else" }, /private.pem holds no private key/],
      [init, withManifest({ signalbox: { clientSideId: "a" } }), /has one source/],
      [`${init} --prefix a`, withManifest({ signalbox: { prefix: "b" } }), /the prefix b already/],
    ];
    for (const [line, files, cause] of refusals) {
      const folder = project({ ...plain, ...files });
      const before = contentsOf(folder);
      const { code, stderr } = await folder.run(line);
      assert.match(stderr, cause);
      assert.notEqual(code, 0);
      assert.deepEqual(contentsOf(folder), before);
    }
  });
});

describe("The manifest, after init,", () => {
  const additions = { prefix: "hello", block: {}, hasCatalog: true, files: [] };
  const complete = (text) => completeManifest(text, additions).text;
  const contributed = (contributes) =>
    JSON.parse(complete(complete(JSON.stringify({ ...manifest, contributes })))).contributes;

  it("gives each key back to the editor while the extension is disabled", () => {
    const keybindings = [
      { key: "enter", command: "hello.enter" },
      { key: "tab", command: "hello.tab", when: "editorTextFocus && !hello.disabledHere" },
      { key: "a", command: "hello.a", when: "a || b" },
      { key: "b", command: "hello.b", when: "" },
      { key: "c", command: "-editor.action.rename", when: "editorTextFocus" },
    ];
    assert.deepEqual(
      contributed({ keybindings }).keybindings.map(({ when }) => when),
      [
        "!hello.disabled",
        "editorTextFocus && !hello.disabledHere && !hello.disabled",
        "(a || b) && !hello.disabled",
        "!hello.disabled",
        "editorTextFocus",
      ],
    );
    assert.equal(contributed({ keybindings: keybindings[0] }).keybindings.when, "!hello.disabled");
  });

  it("declares Show Release Status once, in the category of the other commands", () => {
    const greet = { command: "hello.greet", title: "Greet", category: "Hi" };
    const status = {
      command: "hello.showReleaseStatus",
      title: "Show Release Status",
      category: "Hi",
    };
    assert.deepEqual(contributed({ commands: [greet] }).commands, [greet, status]);
    assert.deepEqual(contributed({ commands: greet }).commands, [greet, status]);
    assert.equal(contributed({}).commands[0].category, "Hello: #1");
  });

  it("is as lazy as it was, and has the settings where a workspace cannot reach them", () => {
    const { activationEvents, contributes } = JSON.parse(
      complete(JSON.stringify({ ...manifest, activationEvents: ["onLanguage:vue"] })),
    );
    assert.deepEqual(activationEvents, ["onLanguage:vue"]);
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
    const commands =
      '],\n  "contributes": {\n    "commands": [{\n      "command": "hello.showReleaseStatus"\n    }]';
    const text = complete(`${start}${commands}\n  }\n}\n`);
    assert.ok(text.startsWith(`${start}${commands},\n    "configuration": {\n      "title"`), text);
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
