import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { root } from "../support/cleanup";
import { cellsOf, project } from "./project";

const text = readFileSync(join(root, "examples", "flags.yaml"), "utf8");

/** The file with the commented lines below one section's name uncommented. */
function uncommented(section) {
  const examples = new RegExp(`(?<=^${section}:\\n)( {2}# .*\\n)+`, "m");
  return text.replace(examples, (lines) => lines.replaceAll("# ", ""));
}

async function outcomeOf(flags) {
  const { stdout, stderr } = await project({ "flags.yaml": flags }).run(`explain ${version}`);
  assert.equal(stderr, "");
  return cellsOf(stdout)[1][1];
}

describe("The demo's flag file", () => {
  it("names no version but this one, as `npm run generate` leaves it", () => {
    assert.deepEqual([...new Set(text.match(/\d+\.\d+\.\d+/g))], [version]);
  });

  it("does what its comments say to this version, with no warning", async () => {
    assert.equal(await outcomeOf(text), "enabled");
    assert.equal(await outcomeOf(uncommented("disable")), "disabled");
    assert.equal(await outcomeOf(uncommented("deprecate")), "deprecated");
    assert.equal(await outcomeOf(uncommented("notices")), "enabled");
    assert.equal(await outcomeOf(uncommented("features")), "enabled");
  });
});
