import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { parse } from "yaml";
import schema from "../../flags.schema.json";
import { flagFileSchema } from "../../scripts/flag-file-schema";
import { flagFileSource } from "../../src/cli/init/templates";
import { root } from "../support/cleanup";
import { killing, onVersion } from "./project";

describe("flags.schema.json", () => {
  const accepts = new Ajv({ allowUnionTypes: true }).compile(schema);

  it("is what `npm run generate` writes", () => {
    assert.deepEqual(schema, JSON.parse(JSON.stringify(flagFileSchema())));
  });

  it("accepts the examples, what init writes, and an export", () => {
    const recipes = readdirSync(join(root, "examples/recipes"))
      .filter((name) => name.endsWith(".yaml"))
      .map((name) => `recipes/${name}`);
    const examples = ["flags.yaml", ...recipes].map((path) =>
      readFileSync(join(root, "examples", path), "utf8"),
    );
    const plain = `{ disable: [{ versions: [1.10, "<1"], when: { os: [linux], seats: 2 }, lifted: true }],
      notices: [{ message: a, from: "2027-01-05T09:00Z" }], deprecate: null,
      features: { a: 0.5%, b: [{ when: { vscode: <1.101 }, is: blocked }, on] } }`;
    const exported =
      "{ $schema: a, flags: { f: { variations: [1], version: 2, targets: null }, g: { deleted: true } }, segments: null }";
    for (const text of [...examples, plain, flagFileSource("a"), exported]) {
      assert.ok(accepts(parse(text)), JSON.stringify(accepts.errors));
    }
  });

  it("finds typos and wrong types", () => {
    for (const file of [
      { flagvalues: {} },
      { disable: [{ message: "No versions." }] },
      { disable: [{ versions: "1.4.0", mesage: "a" }] },
      { notices: [{ message: "a", from: "31.01.2027" }] },
      { features: { a: "500%" } },
      { features: { a: [{ versions: "1.4.0", is: 10 }] } },
      { flags: { f: {} } },
      { flags: { "ide.global.enable": { variations: ["false"] } } },
      { flagValues: { "ide.global.notices": [{ text: "a" }] } },
      killing(onVersion("semverEqual", "1.0.0")),
      killing({ ...onVersion("in", "1.0.0"), negated: true }),
    ]) {
      assert.equal(accepts(file), false, JSON.stringify(file));
    }
  });
});
