import assert from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { catalog } from "../../src/catalog";
import { listFlags } from "../../src/cli/flag-uses";
import { fnv1a } from "../../src/core/hash";
import { root, scratchFolder } from "../support/cleanup";
import { cli, signalbox } from "../support/command";
import { startSidecar } from "../support/sidecar";

describe("The signalbox command", () => {
  it("has --version and --help", async () => {
    assert.deepEqual(await signalbox(["--version"]), {
      code: 0,
      stdout: `${version}\n`,
      stderr: "",
    });
    const { code, stdout } = await signalbox(["--help"]);
    assert.deepEqual(
      [code, stdout.match(/(?<=^ {2})[a-z]+/gm)],
      [
        0,
        [
          "init",
          "keygen",
          "disable",
          "enable",
          "publish",
          "verify",
          "demo",
          "serve",
          "explain",
          "sidecar",
          "hash",
          "flags",
          "help",
        ],
      ],
    );
  });

  for (const [args, cause] of [
    [["serv"], /unknown command .*\n.*Did you mean serve/],
    [["hash"], /missing required argument/],
    [["serve", "--port", "http"], /--port must be an integer/],
    [["explain", "1.0.0"], /Give --file or --client-side-id/],
    [["explain", "latest", "--file", "examples/flags.yaml"], /"latest" is not a version/],
    [["explain", "1.0.0", "--at", "2027-02-30"], /--at must be like/],
    [["publish", "--out", "x", "--sequence", "1e99"], /--sequence must be/],
    [["sidecar", "--frobnicate"], /Unknown argument --frobnicate/],
  ]) {
    it(`exits with 2 for "${args.join(" ")}"`, async () => {
      const { code, stderr } = await signalbox(args);
      assert.match(stderr, cause);
      assert.equal(code, 2);
    });
  }

  it("hashes an ID as it is, and an email address as the resolver does", async () => {
    assert.equal((await signalbox(["hash", "foobar"])).stdout, "bf9cf968\n");
    assert.equal(
      (await signalbox(["hash", " A@Example.com"])).stdout,
      `${fnv1a("a@example.com")}\n`,
    );
  });

  it("runs the sidecar", async () => {
    const { get } = await startSidecar({}, ["-Dvscode.version=1.2.3"], [cli, "sidecar"]);
    assert.equal((await get("/feature-flags")).device["vscode.version"], "1.2.3");
  });
});

describe("signalbox flags", () => {
  it("lists every flag of this checkout, and each is used", async () => {
    const { code, stdout } = await signalbox(["flags"]);
    assert.match(stdout, /^topicBrowser +feature +preview +connections +src\/\S+\.ts:\d+$/m);
    for (const key of Object.keys({ ...catalog.flags, ...catalog.features, ...catalog.toggles })) {
      assert.ok(stdout.includes(`\n${key} `), key);
    }
    assert.equal(code, 0);
  });

  it("does not count a declaration, an import, a comment or a setting as a use", () => {
    const sources = new Map([
      [
        "src/catalog.ts",
        'const KILL = "ide.global.enable";\n"statusBar": {},\nexport const connectionGates = { LOCAL: "subjectBrowser" };',
      ],
      [
        "src/a.ts",
        'import {\n  KILL,\n} from "./catalog";\n/** "statusBar" */\nisEnabled("topicBrowser"); // "statusBar"',
      ],
      ["package.json", '"statusBar": true,\n"when": "signalbox.feature.evaluationTrace"'],
    ]);
    const used = listFlags(catalog, sources).filter(({ uses }) => uses.length > 0);
    assert.deepEqual(
      used.map(({ key, uses }) => `${key} ${uses}`),
      [
        "topicBrowser src/a.ts:5",
        "subjectBrowser src/catalog.ts:3",
        "evaluationTrace package.json:2",
      ],
    );
  });

  it("fails in a checkout where nothing uses a flag, and outside a checkout", async () => {
    const cwd = scratchFolder();
    assert.match(
      (await signalbox(["flags"], { cwd })).stderr,
      /Run this in the root of a Signalbox checkout/,
    );
    for (const path of ["src/catalog.ts", "src/core/definitions.ts"]) {
      cpSync(join(root, path), join(cwd, path), { preserveTimestamps: true });
    }
    writeFileSync(join(cwd, "package.json"), "{}");
    const { code, stderr } = await signalbox(["flags"], { cwd });
    assert.match(stderr, /^Nothing uses .*statusBar/);
    assert.equal(code, 1);
  });
});
