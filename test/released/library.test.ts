import assert from "node:assert/strict";
import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { writeTypes } from "../../esbuild.mjs";
import { run } from "../../src/cli/demo/processes";
import { defer, root, scratchFolder, share } from "../support/cleanup";
import { testClock } from "../support/clock";
import { flagService } from "../support/flag-service";
import { standInEditor } from "../support/stand-in-editor";
import { publisher } from "../support/static-host";

const read = {
  ...{ state: "enabled", greeting: "Ahoy", width: 2, enable: true, telemetry: true },
  ...{ notices: 0, blocked: [], early: true, draft: false },
};

describe("A program written against the released library", () => {
  let project;

  share(async () => {
    project = scratchFolder();
    const installed = join(project, "node_modules", "signalbox");
    mkdirSync(join(project, "node_modules", "@types"), { recursive: true });
    for (const path of ["package.json", "dist"])
      cpSync(join(root, path), join(installed, path), { recursive: true });
    const types = join("node_modules", "@types", "vscode");
    symlinkSync(join(root, types), join(project, types), "junction");
    for (const name of ["program.ts", "program-0.2.0.ts"]) {
      cpSync(join(__dirname, name), join(project, name));
    }
    await writeTypes(join(installed, "dist"));
  });

  async function compile(options) {
    const compilerOptions = { strict: true, module: "node16", target: "es2022", ...options };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    await run(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "-p", project]);
  }

  it("compiles, and runs under the test kit", async () => {
    await compile({ lib: ["es2022", "dom"], types: [] });
    const { underTest } = standInEditor().load(join(project, "program.js"));
    assert.deepEqual(await underTest(), [
      "enabled",
      { ...read, notices: 3, draft: true },
      ["exposure greeting", "metric Ahoy"],
      { early: false },
      [true, true],
      ...["aborted", "second", "first"],
      ["disabled", "Hello", true],
    ]);
  });

  it("has what 0.2.0 added, under the test kit and with each source", async () => {
    const file = join(project, "program-0.2.0.js");
    const { underTest, sources } = standInEditor().load(file);
    assert.deepEqual(await underTest(), ["invited", "allowlist", "polling"]);

    const flags = { greeting: "Ahoy", "ide.features.blocked": ["risky"] };
    const service = await flagService(flags);
    const host = await publisher();
    await host.publish(flags);
    for (const source of sources(service.direct, host.rulesUrl, host.publicKey)) {
      const editor = standInEditor();
      assert.deepEqual(await editor.load(file).inEditor(editor.context, source), [
        ["Ahoy", "remote", "string"],
        "blocked",
        [true, "string", "string"],
        true,
        "returned",
        "async symbol",
        "symbol",
        1,
      ]);
    }
  });

  it("compiles with VS Code's types alone, and has the AbortSignal of Node or the DOM beside them", async () => {
    await compile({ lib: ["es2022"], types: [], noEmit: true });
    const file = join(project, "signal.ts");
    writeFileSync(
      file,
      'export const of = (scope: import("signalbox").Scope): AbortSignal => scope.signal;',
    );
    defer(() => rmSync(file));
    await compile({ lib: ["es2022", "dom"], types: [], noEmit: true });
    const typeRoots = [join(root, "node_modules", "@types")];
    await compile({
      lib: ["es2022"],
      types: ["node"],
      typeRoots,
      noEmit: true,
      skipLibCheck: true,
    });
  });

  async function runsInEditor(file) {
    const service = await flagService({ greeting: "Ahoy", size: 2 });
    // The program has no `waitMs`, and a slow machine could use up the default.
    testClock({ isFrozen: true });
    const editor = standInEditor();
    const { inEditor } = editor.load(file);
    assert.deepEqual(await inEditor(editor.context, service.url), [false, "enabled", read]);
    assert.deepEqual(
      [await editor.execute("released.plain"), await editor.execute("released.gated", "a", 2)],
      ["ran", "aa"],
    );
    assert.deepEqual(editor.contextKeys, {
      "released.disabled": false,
      "released.state": "enabled",
      "released.feature.early": true,
      "released.feature.never": false,
    });
  }

  it("runs in an editor, with the same commands and context keys", () =>
    runsInEditor(join(project, "program.js")));

  for (const [source, how, built] of [
    ["program.ts", "import", "library.mjs"],
    ["program.js", "require", "library.js"],
  ]) {
    it(`is bundled by ${how}, runs alike, and loads with no VS Code`, async () => {
      const outfile = join(project, `by-${how}.js`);
      const { metafile, warnings } = await build({
        ...{ absWorkingDir: project, entryPoints: [source], outfile, external: ["vscode"] },
        ...{ bundle: true, minify: true, platform: "node", metafile: true },
      });
      assert.deepEqual(warnings, []);
      assert.ok(`node_modules/signalbox/dist/${built}` in metafile.inputs);
      await runsInEditor(outfile);
      await run(process.execPath, [outfile]);
    });
  }
});
