import assert from "node:assert/strict";
import { join } from "node:path";
import { serve } from "../support/command";
import { closedPort } from "../support/servers";
import { cellsOf, killing, onDevice, onVersion, project, ruled } from "./project";

const notice = { type: "deprecation", message: "It is old.", suggestion: "Please update." };
const named = (id, flag) => ({ ...flag, rules: [{ ...flag.rules[0], id }] });
const flags = {
  "ide.global.enable": named("older", ruled([true, false], onVersion("semVerLessThan", "0.0.5"))),
  "ide.global.notices": named("old", ruled([[], [notice]], onVersion("semVerLessThan", "0.1.0"))),
};

const plain = `disable:
  - versions: 1.4.0
    when: { os: Windows }
    message: It loses work.
deprecate:
  - versions: <2
    disableOn: 2999-01-01
features:
  topicBrowser: 0.5%
`;

describe("signalbox explain", () => {
  const explain = "explain 0.0.4 v0.0.5 0.1.0";

  it("warns of an attribute that no device has, or a value that none has", async () => {
    const { run } = project({ "flags.yaml": "{}" });
    const { stderr } = await run("explain 1.4.0 --attribute os=Linux --attribute os.type=linux");
    assert.match(stderr, /"os"\. Write os\.type\.\n.*never "linux"\. Write Linux\.\n$/);
  });

  it("gives one table from a file and from a live ID", async () => {
    const { cwd, run } = project({ "flags.yaml": { flags } });
    const { url } = await serve(join(cwd, "flags.yaml"));
    for (const source of ["--file flags.yaml", `--client-side-id id --base-url ${url}`]) {
      assert.deepEqual(cellsOf((await run(`${explain} ${source}`)).stdout), [
        ["VERSION", "GETS", "BECAUSE OF", "NOTICES"],
        ["0.0.4", "disabled", "rule 1 (older)", "It is old. Please update."],
        ["0.0.5", "deprecated", "rule 1 (old)", "It is old. Please update."],
        ["0.1.0", "enabled", "fallthrough"],
      ]);
    }
  });

  it("fails, and claims nothing, when the service is down", async () => {
    const source = `--client-side-id id --base-url ${(await closedPort()).url}`;
    assert.deepEqual(await project().run(`${explain} ${source}`), {
      code: 1,
      stdout: "",
      stderr: "The flag service could not be asked. Connection refused.\n",
    });
  });

  it("names the entry, its line, its systems and its share, in the block's flag file", async () => {
    const manifest = { name: "hello", signalbox: { flags: "release/flags.yaml" } };
    const { run } = project({ "package.json": manifest, "release/flags.yaml": plain });
    const tables = async (options) =>
      (await run(`explain 1.4.0 ${options}`)).stdout
        .split("\n\n")
        .map((table) => cellsOf(table).slice(1));

    const [[state], [feature], entries] = await tables("--attribute os.type=Linux");
    assert.deepEqual(state.slice(1, 3), ["deprecated", "deprecate <2, line 6"]);
    assert.deepEqual(feature.slice(1, 3), ["topicBrowser", "on for 0.5%"]);
    assert.deepEqual(
      entries.map((row) => row.slice(1).join(" | ")),
      [
        "2 | disable 1.4.0 | disables | on Windows | does not apply",
        "6 | deprecate <2 | disables | from 2999-01-01 | does not apply",
        "6 | deprecate <2 | deprecates | until 2999-01-01 | applies",
        "9 | topicBrowser: 0.5% | turns on for 0.5% of installs | everywhere | applies",
      ],
    );
    const [[onWindows]] = await tables("--attribute os.type=Windows");
    assert.deepEqual(onWindows.slice(1), ["disabled", "disable 1.4.0, line 2", "It loses work."]);
    const [[later]] = await tables("--attribute os.type=Linux --at 2999-01-01");
    assert.deepEqual(later.slice(1, 3), ["disabled", "deprecate <2, line 6"]);
  });

  it("counts the file's own rules from 1, whatever entries come before them", async () => {
    const { run } = project({ "flags.yaml": { disable: [{ versions: "9.0.0" }], flags } });
    assert.match((await run("explain 0.0.4")).stdout, /disabled +rule 1 \(older\)/);
  });

  it("says when no entry is for a version", async () => {
    const { run } = project({ "flags.yaml": { disable: [{ versions: "9.0.0" }] } });
    assert.match((await run("explain 1.0.0")).stdout, /enabled +no entry/);
  });

  it("cleans the editor's version, as an install does", async () => {
    const { run } = project({
      "flags.yaml": killing(onDevice("vscode.version", "in", "1.99.2277")),
    });
    assert.match((await run("explain 1.0.0 --vscode-version 1.99.02277")).stdout, /disabled/);
  });

  it("refuses prerequisites in a circle, as an install does", async () => {
    const a = { variations: [1], prerequisites: [{ key: "a", variation: 0 }] };
    const { code, stderr } = await project({ "flags.yaml": { flags: { a } } }).run("explain 1.0.0");
    assert.deepEqual(
      [code, stderr],
      [1, "No install can evaluate flags that nest like this: a > a.\n"],
    );
  });
});
