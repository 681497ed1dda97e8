import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, scratchFolder } from "../support/cleanup";
import { runNode } from "../support/sidecar";

/** Says what V8 made of each file's cache, and lets no time pass before a save. */
const probe = `
  const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      console.log(!options.cachedData ? "none" : this.cachedDataRejected ? "rejected" : "used");
    }
  };
  globalThis.setTimeout = (save) => ({ unref: () => setImmediate(save) });
  console.log(require("./app.js").answer());`;

describe("An entry point's compile cache", () => {
  let cwd, cache;
  const lazy = (name) => join(cwd, "lazy", name);
  const answerWith = (number) =>
    writeFileSync(lazy("app.js"), `exports.answer = () => ${number}; // The last line`);
  async function start(...flags) {
    const { exited, output } = runNode([...flags, "--eval", probe], {}, { cwd });
    assert.deepEqual([await exited, output.stderr], [0, ""]);
    return output.stdout.trim().replaceAll("\n", " ");
  }

  beforeEach(async () => {
    cwd = scratchFolder();
    mkdirSync(lazy(""));
    cpSync(join(root, "dist", "sidecar.js"), join(cwd, "app.js"));
    answerWith(1);
    assert.equal(await start(), "none 1");
    cache = lazy(readdirSync(lazy("")).find((name) => name.endsWith(".cache")));
  });

  it("is written by one start, and used by the next", async () => {
    assert.equal(await start(), "used 1");
  });

  it("is not used for other code of the same length", async () => {
    answerWith(2);
    assert.deepEqual([await start(), await start()], ["none 2", "used 2"]);
  });

  it("is replaced if V8 runs with other flags", async () => {
    const other = () => start("--no-lazy");
    assert.deepEqual([await other(), await other()], ["rejected 1", "used 1"]);
  });

  for (const [how, damage] of Object.entries({
    empty: () => "",
    "cut off": (bytes) => bytes.subarray(0, -8),
    "written over": (bytes) => bytes.fill(0x55, 120, 300),
  })) {
    it(`never reaches V8 when it is ${how}, and is replaced`, async () => {
      writeFileSync(cache, damage(readFileSync(cache)));
      assert.deepEqual([await start(), await start()], ["none 1", "used 1"]);
    });
  }

  it("is done without where it can be neither read nor written", async () => {
    rmSync(cache);
    mkdirSync(cache);
    assert.deepEqual([await start(), await start()], ["none 1", "none 1"]);
  });

  it("serves each file of a start, which runs once however often it is required", async () => {
    writeFileSync(lazy("part.js"), 'require("./app.js").runs++;');
    writeFileSync(
      lazy("app.js"),
      `exports.runs = 0;
      exports.answer = () => (require("./part.js"), require("./part.js"), exports.runs);`,
    );
    assert.deepEqual([await start(), await start()], ["none none 1", "used used 1"]);
  });
});
