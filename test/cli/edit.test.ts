import assert from "node:assert/strict";
import fc from "fast-check";
import { parse } from "yaml";
import { addEntry, setField } from "../../src/cli/flag-file/yaml/edit";
import { holds } from "../support/seeded";

describe("Adding an entry to a flag file", () => {
  for (const [name, before, after] of [
    [
      "after the last, at its indentation",
      "disable:\n    -   versions: 1.10   # Why.\n\n# Next.\nfeatures:   {a: on}\n",
      "disable:\n    -   versions: 1.10   # Why.\n    - versions: 1.4.0\n\n# Next.\nfeatures:   {a: on}\n",
    ],
    [
      "after a text of several lines",
      "disable:\n- versions: 1\n  message: |\n    A\n    B\nnotices: []",
      "disable:\n- versions: 1\n  message: |\n    A\n    B\n- versions: 1.4.0\nnotices: []",
    ],
    [
      "to an empty section",
      "disable: # None.\n  # - versions: 1.0.0\n\nfeatures:\n",
      "disable: # None.\n  - versions: 1.4.0\n  # - versions: 1.0.0\n\nfeatures:\n",
    ],
    ["to an empty last section", "features:\ndisable:", "features:\ndisable:\n  - versions: 1.4.0"],
    ["to an empty list", "disable: [] # None.\n", "disable: # None.\n  - versions: 1.4.0\n"],
    [
      "to a list in brackets",
      "disable: [{ versions: 1 }]",
      "disable: [{ versions: 1 }, { versions: 1.4.0 }]",
    ],
    [
      "in a new section",
      "# Top.\nfeatures:\n  a: on # Yes.\n",
      "# Top.\nfeatures:\n  a: on # Yes.\n\ndisable:\n  - versions: 1.4.0\n",
    ],
    [
      "in a new section after an empty one",
      "features: # None.\n  # a: on\n",
      "features: # None.\n  # a: on\n\ndisable:\n  - versions: 1.4.0\n",
    ],
    ["to a file of comments", "# Top.\n", "# Top.\ndisable:\n  - versions: 1.4.0\n"],
    ["to an empty map under a comment", "# Top.\n{}\n", "# Top.\ndisable:\n  - versions: 1.4.0\n"],
    [
      "as JSON to JSON",
      '// Top.\n{\n  "flags": {} // None.\n}',
      '// Top.\n{\n  "flags": {},\n  "disable": [{"versions":"1.4.0"}] // None.\n}',
    ],
  ]) {
    it(`goes ${name}, and changes nothing else`, () => {
      assert.equal(addEntry(before, "disable", { versions: "1.4.0" }), after);
    });
  }
});

describe("Changing a field of an entry", () => {
  const first = ["disable", 0];

  it("keeps the comment beside it", () => {
    const text = "disable:\n  - versions: 1   # A\n    message: Old.   # B\n";
    assert.equal(setField(text, first, "message", "New: yes"), text.replace("Old.", '"New: yes"'));
  });

  it("refuses an entry that is an alias", () => {
    const text = "_a: &a { versions: 1 }\ndisable: [*a]";
    assert.throws(() => setField(text, first, "lifted", true), /edit the flag file by hand/);
  });

  it("writes any text, and removes any field, in every layout", () => {
    const layout = fc.constantFrom(
      "disable:\n  - lifted: true\n    versions: a\n    message: >\n      B\n      C\n  - versions: z\n",
      "disable:\n  - versions: a\n    message: B # C\n    lifted: true",
      "disable:\n  - { lifted: true, versions: a, message: B }\n",
      "disable:\n  - {\n      versions: a,\n      lifted: true,\n    }\n",
      '{\n  "disable": [\n    {\n      "versions": "a",\n      "lifted": true\n    }\n  ]\n}',
    );
    const awkward = fc.constantFrom(
      "1.10",
      "true",
      "a: b",
      "a #b",
      ">=1",
      "*",
      "a\nb",
      "a, b]",
      "é 😀",
      "- a",
    );
    const field = fc.constantFrom("message", "lifted", "fixedIn");
    const value = fc.oneof(awkward, fc.string({ minLength: 1 }), fc.constant(undefined));
    holds(
      fc.property(layout, field, value, (text, name, content) => {
        const expected = parse(text);
        expected.disable[0][name] = content;
        expected.disable.push({ versions: "n", message: content });
        const entry = JSON.parse(JSON.stringify(expected.disable.at(-1)));
        const edited = addEntry(setField(text, first, name, content), "disable", entry);
        assert.deepEqual(parse(edited), JSON.parse(JSON.stringify(expected)));
      }),
      1000,
    );
  });
});
