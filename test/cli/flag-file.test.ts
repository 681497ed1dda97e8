import assert from "node:assert/strict";
import fc from "fast-check";
import { stringify } from "yaml";
import { catalog } from "../../src/catalog";
import { createEvaluator } from "../../src/cli/serve/evaluator";
import { parseFlagFile } from "../../src/cli/serve/flag-file";
import { holds } from "../support/seeded";

const parse = (text) => parseFlagFile("f", Buffer.from(text), catalog);
const clause = (fields) =>
  `flags:\n  f:\n    variations: [1, 2]\n    rules:\n      - variation: 1\n        clauses:\n          - { ${fields} }`;
const onVersion = "contextKind: device, attribute: vscode.version";

describe("A flag file", () => {
  const text = "# Grüße\nflagValues:\n  greeting: |\n    ¡Olé!\n    日本語 😀\n";
  const utf16 = (given) => Buffer.from(given, "utf16le");

  for (const [name, bytes] of Object.entries({
    "UTF-8": Buffer.from(text),
    "UTF-8 with a byte-order mark": Buffer.from(`\uFEFF${text}`),
    CRLF: Buffer.from(text.replaceAll("\n", "\r\n")),
    "UTF-16LE": utf16(`\uFEFF${text}`),
    "UTF-16BE": utf16(`\uFEFF${text}`).swap16(),
    "UTF-16LE with no mark": utf16(text),
    "JSON with tabs": JSON.stringify(
      { flagValues: { greeting: "¡Olé!\n日本語 😀\n" } },
      undefined,
      "\t",
    ),
  })) {
    it(`reads the same as ${name}`, () => {
      assert.deepEqual(parse(bytes).rules.flagValues, { greeting: "¡Olé!\n日本語 😀\n" });
    });
  }

  for (const [given, remark] of [
    [Buffer.from("flagValues:\n  a: Grüße", "latin1"), /^f:2: This is not UTF-8/],
    ["flagValues:\n  a: [1\n  b: 2", /^f:3: /],
    ["flagValues:\n  a: 1\n  a: 2", /^f:3: Map keys must be unique/],
    ["# Nothing yet", /^f:1: The file is empty/],
    ["- a", /^f:1: The file must be an object/],
    ["\nflagvalues: {}", /^f:2: flagvalues is unknown/],
    [
      'flagValues:\n  ide.global.enable: "false"',
      /^f:2: ide.global.enable: "false" is not a boolean/,
    ],
    [
      "flagValues:\n  ide.feature.statusBar: no",
      /^f:2: ide.feature.statusBar: "no" is not a boolean/,
    ],
    [
      "flags:\n  ide.global.enable:\n    variations:\n      - true\n      - 0",
      /^f:5: .* 0 is not a boolean/,
    ],
    ["flags:\n  f: true", /^f:2: flags.f must be an object/],
    ["flags:\n  f:\n    on: true", /^f:2: flags.f.variations is missing/],
    ["flags:\n  f:\n    variations: [1]\n    offVariation: 1", /^f:4: f: there is no variation 1/],
    ["flags:\n  f: { variations: [1] }\nflagValues:\n  f: 1", /^f:4: f is in flags too/],
    [clause(`${onVersion}, op: semverLessThan, values: []`), /^f:7: .*op must be one of/],
    [clause(`${onVersion}, op: semVerLessThan, values: [v1.0.0]`), /^f:7: .*cannot read "v1.0.0"/],
    [clause(`${onVersion}, op: semVerLessThan, values: [1.10]`), /^f:7: .*cannot read 1.1\./],
    [clause("op: segmentMatch, values: [staf]"), /^f:7: f: there is no segment "staf"/],
    [
      "flags:\n  f:\n    variations: [1]\n    prerequisites: [{ key: g, variation: 0 }]",
      /^f:4: f: there is no flag "g"/,
    ],
    ["flagValues:\n  a: &loop [*loop]", /nests over 64 levels/],
  ]) {
    it(`is refused with ${remark}`, () => {
      const { rules, remarks } = parse(given);
      assert.match(remarks.join("\n"), remark);
      assert.equal(rules, undefined);
    });
  }

  for (const [given, remark] of [
    [
      clause('attribute: vscode.version, op: in, values: ["1.0.0"]'),
      /^f:7: .*without "contextKind: device"/,
    ],
    ["flags:\n  f:\n    variations: [1]\n    rule: []", /^f:4: f: "rule" is not a field/],
    [
      clause(`${onVersion}, op: in, values: [], negated: true`),
      /^f:7: f: "negated" is not a field of a clause/,
    ],
    [
      clause("contextKind: device, attribute: vscode.verison, op: in, values: [1]"),
      /^f:7: .*no attribute "vscode.verison"/,
    ],
    [clause(`${onVersion}, op: in, values: []`), /^f:7: f: a clause has no values/],
    ["flagValues:\n  ide.global.enabled: false", /^f:2: ide.global.enabled is not a flag/],
    [
      "flagValues:\n  ide.features.blocked: [statusbar, theirs]",
      /^f:2: "statusbar" blocks nothing. Write statusBar.$/,
    ],
    [
      "flagValues:\n  ide.global.notices: [{ message: a, sugestion: b }]",
      /^f:2: "sugestion" is not a field of a notice/,
    ],
    ["flagValues:\n  ide.global.notices: [{ text: a }]", /^f:2: .*notice 1 is skipped/],
  ]) {
    it(`is served, with the warning ${remark}`, () => {
      const { rules, remarks } = parse(given);
      assert.match(remarks.join("\n"), remark);
      assert.ok(rules);
    });
  }

  it("gives rules or a line and a cause, whatever is done to it", () => {
    const sound = Buffer.from(clause(`${onVersion}, op: in, values: ["1.0.0"]`));
    const edits = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { maxLength: 4 });
    holds(
      fc.property(edits, (changes) => {
        const bytes = Buffer.from(sound);
        for (const [at, byte] of changes) bytes[at] = byte;
        const { rules, remarks } = parse(bytes);
        assert.ok(rules ?? remarks.length > 0);
        for (const remark of remarks) assert.match(remark, /^f:[1-9]\d*: /);
      }),
      3000,
    );
  });

  it("has segments and prerequisites, and keeps server-side flags to itself", async () => {
    const inSegment = { variation: 1, clauses: [{ op: "segmentMatch", values: ["staff"] }] };
    const file = {
      segments: { staff: { includedContexts: [{ contextKind: "device", values: ["ours"] }] } },
      flags: {
        hidden: { variations: [false, true], rules: [inSegment], clientSide: false },
        shown: {
          variations: ["yes", "no"],
          offVariation: 1,
          prerequisites: [{ key: "hidden", variation: 1 }],
        },
      },
    };
    const evaluate = await createEvaluator(parse(stringify(file)).rules);
    const values = async (key) =>
      Object.entries(await evaluate({ kind: "device", key })).map(([flag, { value }]) => [
        flag,
        value,
      ]);
    assert.deepEqual(
      [await values("ours"), await values("theirs")],
      [[["shown", "yes"]], [["shown", "no"]]],
    );
  });
});
