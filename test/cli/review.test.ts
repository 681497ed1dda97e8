import assert from "node:assert/strict";
import fc from "fast-check";
import { catalog } from "../../src/catalog";
import { parseFlagFile } from "../../src/cli/flag-file/read";
import { holds } from "../support/seeded";

const parse = (text) => parseFlagFile("f", Buffer.from(text), catalog);
const clause = (fields) =>
  `flags:\n  f:\n    variations: [1, 2]\n    rules:\n      - variation: 1\n        clauses:\n          - { ${fields} }`;
const segment = (fields) => `segments:\n  s:\n    rules:\n      - { ${fields} }`;
const rollout = (fields, weight = 100_000) =>
  `flags:\n  f:\n    variations: [1]\n    fallthrough:\n      rollout: { variations: [{ variation: 0, weight: ${weight} }], ${fields} }`;
const onVersion = "contextKind: device, attribute: vscode.version";

describe("A flag file, under review,", () => {
  for (const [given, remark] of [
    [Buffer.from("flagValues:\n  a: Grüße", "latin1"), /^f:2: This is not UTF-8/],
    ["flagValues:\n  a: [1\n  b: 2", /^f:3: /],
    ["flagValues:\n  a: 1\n  a: 2", /^f:3: Map keys must be unique/],
    ["flagValues:\n  a: 1\n  b:\u00A02\n  c: 3", /^f:3: .*no-break space/],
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
    [
      segment(`clauses: [{ ${onVersion}, op: semVerLessThan, values: [v2.0.0] }]`),
      /^f:4: segment s: .*cannot read "v2.0.0"/,
    ],
    [segment("clause: []"), /^f:4: segments.s.rules.0.clauses is missing/],
    ["flags: {}\nsegmnets: {}", /^f:2: segmnets is unknown/],
    ["ide.global.enable: false", /^f:1: ide.global.enable is unknown/],
    ["Try this:\n\n```yaml\nflagValues: {}\n```", /^f:3: This is a Markdown code fence/],
    ["```yaml\nflags: 1\n```\n", /^f:2: flags must be an object/],
    [
      "flags:\n  f:\n    variations: [{ _id: a, value: 1 }]",
      /^f:2: .*management API.*sdk\/latest-all/,
    ],
    ["items:\n  - { key: f, variations: [], environments: {} }", /^f:2: .*management API/],
    ["{ key: f, variations: [{ value: 1 }], environments: {} }", /^f:1: .*management API/],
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
    ["$schema: a\nexportedAt: b\nflags: {}", /^f:2: "exportedAt" is not a field of a flag file.*$/],
    [clause("op: segmentMatch, values: [staf]"), /^f:7: f: there is no segment "staf"/],
    [
      "flags:\n  f:\n    variations: [1]\n    prerequisites: [{ key: g, variation: 0 }]",
      /^f:4: f: there is no flag "g"/,
    ],
    [
      "flags:\n  f:\n    variations: [1]\n    prerequisites: [{ key: g, variation: 0 }]\n  g: { deleted: true }",
      /^f:4: f: there is no flag "g"/,
    ],
    [
      segment("clauses: [{ attribute: os.type, op: in, values: [Linux] }]"),
      /^f:4: segment s: .*without "contextKind: device"/,
    ],
    [segment("clauses: [], weight: 5000"), /^f:4: segment s: this weight is not by device.*$/],
    ["segments:\n  s:\n    include: [a]", /^f:3: segment s: "include" is not a field/],
    [rollout(""), /^f:5: f: .*no user is in the context, all get its first variation/],
    [rollout("contextKind: device", 100), /^f:5: f: the weights add up to 100,/],
    [rollout("contextKind: device, bucketBy: rollout.bukcet"), /^f:5: .*Is it rollout.bucket/],
    [
      "flags:\n  ide.global.enable:\n    variations: [false]\n    clientSide: false",
      /^f:4: ide.global.enable never reaches clients/,
    ],
    [
      clause("attribute: email, op: in, values: [a]")
        .replace("f:", "ide.global.enable:")
        .replace("1, 2", "true, false"),
      /^f:7: .*follows the device alone/,
    ],
    [
      clause("contextKind: Device, attribute: tier, op: in, values: [a]"),
      /^f:7: .*of the kind "Device"/,
    ],
    [
      clause("contextKind: device, attribute: extension.version, op: in, values: [a]"),
      /^f:7: .*Is it vscode.extension.version/,
    ],
    [
      clause("contextKind: device, attribute: now, op: after, values: [31.01.2027]"),
      /^f:7: .*after cannot read "31.01.2027"/,
    ],
    [
      clause("contextKind: device, attribute: now, op: after, values: [1801353600]"),
      /^f:7: .*in milliseconds/,
    ],
    [
      clause('contextKind: device, attribute: rollout.bucket, op: lessThan, values: ["10"]'),
      /^f:7: .*with no quotes/,
    ],
    [
      clause("contextKind: device, attribute: os.type, op: in, values: [macOS]"),
      /^f:7: .*is never "macOS"/,
    ],
    [clause(`${onVersion}, op: lessThan, values: [2]`), /^f:7: .*Use a semVer operator/],
    [clause(`${onVersion}, op: in, values: [v1.4.0]`), /^f:7: .*is never "v1.4.0"/],
    [clause(`${onVersion}, op: matches, values: ["*.0"]`), /^f:7: .*regular expression/],
  ]) {
    it(`is served, with the warning ${remark}`, () => {
      const { rules, remarks } = parse(given);
      assert.match(remarks.join("\n"), remark);
      assert.ok(rules);
    });
  }

  for (const [name, given] of Object.entries({
    "an attribute of the extension's own": clause(
      "contextKind: device, attribute: new, op: in, values: [a]",
    ),
    "a time": clause(
      "contextKind: device, attribute: now, op: after, values: [2027-01-31T00:00:00Z]",
    ),
    "a rollout by device": rollout("contextKind: device, seed: null, bucketBy: null"),
    "a flag for servers": "flags:\n  billing: { variations: [1], clientSide: false }",
    "null for the default": "flags:\n  ide.global.enable: { variations: [null, false] }",
  })) {
    it(`has no remark for ${name}`, () => assert.deepEqual(parse(given).remarks, []));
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
});
