import assert from "node:assert/strict";
import fc from "fast-check";
import { catalog as signalboxCatalog } from "../../src/catalog";
import { parseFlagFile } from "../../src/cli/flag-file/read";
import { holds } from "../support/seeded";
import { parse, published, valuesOf } from "./plain-file";
import { killing, onDevice } from "./project";

const versions = (text) => `disable:\n  - versions: ${text}`;
const kill = (...fields) => [versions("1.4.0"), ...fields].join("\n    ");
const feature = (text) => `features:\n  fresh: ${text}`;
const flag = (key, body) => `flags:\n  ${key}:\n    ${body.join("\n    ")}`;
const clause = (...parts) => killing(onDevice(...parts));

function itRefuses(cases) {
  for (const [given, remark] of cases) {
    it(`is refused with ${remark}`, () => {
      const { rules, remarks } = parse(given);
      assert.match(remarks.join("\n"), remark);
      assert.equal(rules, undefined);
    });
  }
}

function itWarns(cases) {
  for (const [given, remark] of cases) {
    it(`gets the warning ${remark}`, () => {
      const { file, remarks } = parse(given);
      assert.match(remarks.join("\n"), remark);
      assert.ok(file.hasWarnings);
    });
  }
}

describe("A mistake in a plain section", () => {
  itRefuses([
    [kill("mesage: Bad."), /^f:3: disable: mesage is not a field here\. Write message\.$/],
    [kill("os: Windows"), /^f:3: .*Write when: \{ os/],
    [kill("disableOn: 2027-01-01"), /^f:3: .*The fields are versions, when/],
    ["disable:\n  - version: 1.4.0", /^f:2: .*Write versions\.$/],
    ["disable:\n  - message: Bad.", /^f:2: disable: versions is missing/],
    ["disable:\n  - 1.4.0", /^f:2: disable: an entry must have fields, as in "- versions: 1.4.0"/],
    ["disable:\n  versions: 1.4.0", /^f:1: disable must be a list\. Begin each entry with a dash/],
    ["notices: [{ message: Hello, world }]", /^f:1: .*has a comma, put that text in quotes/],
    ["notices:\n  - url: https://example.com", /^f:2: notices: message is missing/],
    ["features: {}\ndisabled: []", /^f:2: disabled is unknown\. Is it disable\?/],
    ["features: {}\nkill: [{ versions: 1.4.0 }]", /^f:2: kill is unknown/],
    ["disable: []\ndisable: []", /^f:2: .*Join the two that are called disable/],
    ["disable: []\n---\nnotices: []", /^f:2: A second document begins here\. Remove the ---/],
    [kill('when: { vscode: [">=1.100", "<1.102"] }'), /^f:3: .*a list means "or"/],
    [versions('""'), /^f:2: disable: versions is empty/],
    [versions(""), /^f:2: disable: versions must be a range/],
    [versions("[]"), /^f:2: .*is an empty list/],
    [versions("1.4.0 ||"), /^f:2: .*matches every version/],
    [versions("1.4.0 1.4.1"), /^f:2: .*matches no version.*write \|\|/],
    [versions('">2 <1"'), /^f:2: .*matches no version/],
    [versions("1.4.0, 1.4.1"), /^f:2: .*is not a range\. Write it like/],
    [versions("1.4.0-1.4.2"), /^f:2: .*Write "1.4.0 - 1.4.2"/],
    [versions("1.4–1.6"), /^f:2: .*Write "1.4 - 1.6"/],
    [versions("\n      - 1.4.0\n      - latest"), /^f:4: .*"latest" is not a range/],
    [versions(">=1.4"), /^f:2: .*Add quotes: versions: ">=1.4"$/],
    [versions(">1"), /^f:2: .*in quotes if it begins with a sign/],
    [versions("*"), /^f:2: .*Add quotes: versions: "\*"$/],
    [kill("when: { vscode: >=1.99 }"), /^f:3: .*Add quotes: vscode: ">=1.99"$/],
    [kill("message: Note: it is bad."), /^f:3: .*Add quotes: message: "Note: it is bad."$/],
    [kill("message: [Urgent] Update."), /^f:3: .*Add quotes/],
    [kill('message: " "'), /^f:3: disable: message is empty/],
    [`${versions("1.4.0")}\n   message: Bad.`, /^f:[23]: .*Check the indentation/],
    [kill("url: example.com"), /^f:3: .*must begin with https/],
    [kill("lifted: yes"), /^f:3: .*must be true or false/],
    [kill("when:"), /^f:3: .*must name attributes/],
    [kill("when: Windows"), /^f:3: .*as in \{ os: Windows \}/],
    [kill("when: { os: darwin }"), /^f:3: .*is never "darwin"\. Write MacOS/],
    [kill("when: { channel: beta }"), /^f:3: .*one of debug, dogfood, preview, release/],
    [kill("when: { langauge: de }"), /^f:3: .*Write language/],
    [kill("when: { versions: 1 }"), /^f:3: .*Put it beside when/],
    [kill("from: 01/02/2027"), /^f:3: disable: from must be a date/],
    [kill("from: 2027-02-30"), /^f:3: .*from must be a date/],
    [kill("from: 2027-01-05T09:00:00"), /^f:3: .*a time with its zone/],
    [kill("from: 2027-01-05", "until: 2027-01-04"), /^f:4: .*until is not after from/],
    [kill("fixedIn: 1.5"), /^f:3: .*one whole version/],
    [kill("goBackTo: 1.4.0"), /^f:3: .*goBackTo is 1.4.0, which "disable 1.4.0" disables/],
    [`${kill("fixedIn: 1.4.1")}\n  - versions: 1.4.1`, /^f:3: .*fixedIn is 1.4.1, which/],
    [
      `${kill("goBackTo: 1.3.9")}\ndeprecate: [{ versions: <1.4, disableOn: 2020-01-01 }]`,
      /^f:3: .*which "deprecate <1.4" disables\./,
    ],
    [
      {
        disable: [{ versions: "2", goBackTo: "1.0.0" }],
        flagValues: { "ide.global.enable": false },
      },
      /^f:3: .*which ide.global.enable disables/,
    ],
    [feature("500%"), /^f:2: features: fresh cannot be 500%.*0% to 100%/],
    [feature("10"), /^f:2: .*write 10%/],
    [feature("0.0001%"), /^f:2: .*finest step/],
    [feature("blokced"), /^f:2: .*Write blocked/],
    [feature(""), /^f:2: .*must be on, off, blocked/],
    [feature("\n    - { versions: 1.4.0 }"), /^f:3: features: is is missing/],
    ["features:\n  - fresh: on", /^f:1: .*with no dash/],
    [
      `${kill()}\n${flag("ide.global.enable", ["variations: [true]", "prerequisites: [{ key: a, variation: 0 }]"])}`,
      /^f:6: .*prerequisites would overrule the plain sections/m,
    ],
  ]);
});

describe("A doubtful entry", () => {
  itWarns([
    [versions('">=1.4"'), /^f:2: disable >=1.4 has no upper bound/],
    ['deprecate: [{ versions: "*", disableOn: 2099-01-01 }]', /^f:1: .*no upper bound/],
    ["features:\n  risky: 10%", /^f:2: risky: 10% changes nothing.*release/],
    ["features:\n  frseh: on", /^f:2: "frseh" is not a feature in the catalog\. Is it fresh\?$/],
    [
      feature("[{ versions: <2, is: on }, { versions: 1.4.0, is: blocked }]"),
      /fresh: blocked is never reached/,
    ],
    [kill("when: { remote: ssh }"), /^f:3: .*Write ssh-remote/],
    [kill("when: { arch: arm64 }"), /^f:3: .*Is it os.arch\?/],
    [kill("fixedIn: 1.3.9"), /^f:3: .*Is it goBackTo\?/],
    [kill("message: See issue #12."), /^f:3: .*ends at the #.*quotes/],
    [
      `${kill("goBackTo: 1.3.9")}\ndeprecate: [{ versions: <1.4, disableOn: 2999-01-01 }]`,
      /^f:3: .*disables from 2999-01-01/,
    ],
  ]);

  for (const [name, given] of Object.entries({
    "an empty section": "disable:\nfeatures:\nnotices: []",
    "a pre-release": versions("1.4.0-1"),
    "a way out that is disabled only on another system": `${kill("when: { os: Linux }", "goBackTo: 1.3.9")}\n  - { versions: 1.3.9, when: { os: Windows } }`,
    "a way out whose kill is lifted": `${kill("goBackTo: 1.3.9")}\n  - { versions: 1.3.9, lifted: true }`,
    "a comment after a message": kill("message: Bad. # Say more later."),
    "true for on": feature("true"),
  })) {
    it(`is not seen in ${name}`, () => assert.deepEqual(parse(given).remarks, []));
  }

  it("gives rules or a line and a cause, whatever is done to the file", () => {
    const sound = Buffer.from(
      `${kill("when: { os: Linux, vscode: <1.99 }", "fixedIn: 1.4.1", "from: 2027-01-01")}\n${feature("[{ versions: ^1, is: 5% }, blocked]")}`,
    );
    const edits = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(126)), { maxLength: 3 });
    holds(
      fc.property(edits, (changes) => {
        const bytes = Buffer.from(sound);
        for (const [at, byte] of changes) bytes[at] = byte;
        const { rules, remarks } = parse(bytes.toString());
        assert.ok(rules ?? remarks.length > 0);
        for (const remark of remarks) assert.match(remark, /^f:[1-9]\d*: /);
      }),
      2000,
    );
  });
});

describe("A flag of release control, in LaunchDarkly's form,", () => {
  const inSegment = "rules: [{ variation: 1, clauses: [{ op: segmentMatch, values: [bad] }] }]";
  itRefuses([
    [
      flag("ide.global.enable", ["variations: [true, false]", "rule: []"]),
      /^f:4: .*"rule" is not a field.*Is it rules\?/,
    ],
    [
      `${flag("ide.global.enable", ["variations: [true, false]", inSegment])}\nsegments:\n  bad: { rule: [] }`,
      /^f:6: segment bad: "rule" is not a field/,
    ],
    [killing({ ...onDevice("os.type", "in", "Linux"), negated: true }), /Is it negate\?/],
    ["flagValues:\n  ide.global.notices: [{ mesage: a }]", /^f:2: "mesage" .*Is it message\?/m],
    ["flagValues:\n  ide.global.notices: [{ message: a, tpye: deprecation }]", /Is it type\?/],
  ]);

  const hidden = (later) => `flags:
  greeting:
    variations: [a, b, c]
    rules:
      - { variation: 1, clauses: [{ contextKind: device, attribute: vscode.extension.version, op: semVerLessThan, values: ["2.0.0"] }] }
      - { variation: 2, clauses: [{ contextKind: device, attribute: vscode.extension.version, op: semVerEqual, values: [${later}] }] }`;
  itWarns([
    [hidden("1.4.0"), /^f:6: greeting: rule 2 is never reached/],
    [clause("channel", "in", "preview"), /Is it vscode.extension.channel\?/],
    [clause("os.type", "in", "linux"), /never "linux"\. Write Linux/],
    [clause("vscode.language", "in", "pt-BR"), /never "pt-BR"\. Write pt-br/],
    [clause("vscode.remote", "in", "code-server"), /Write server/],
    [clause("rollout.bucket", "lessThan", 500), /from 0 to 99, and never 500/],
    [clause("rollout.bucket", "lessThan", 0.1), /For 10%, write lessThan 10/],
    [clause("vscode.version", "semVerLessThan", "1.101.0"), /1.101.0-insider .*write "1.101.0-0"/],
    [killing({ ...onDevice("tier", "in", "free"), contextKind: "Device" }), /Is it device\?/],
  ]);

  it("has no remark for a rule that some version reaches, or for a list flag of its own", () => {
    const own = "flagValues:\n  ide.global.notices.outage: [{ message: a, fixedIn: 1.0.0 }]";
    for (const given of [hidden("1.4.0, 2.0.0"), own]) assert.deepEqual(parse(given).remarks, []);
  });

  it("gets the nearest name for a misspelt feature or key of Signalbox's own", () => {
    const text = "flagValues:\n  ide.features.blocked: [statusBr]\n  ide.ccloud.enabel: true";
    assert.deepEqual(parseFlagFile("f", Buffer.from(text), signalboxCatalog).remarks, [
      'f:2: "statusBr" is not a feature in the catalog. Is it statusBar?',
      "f:3: ide.ccloud.enabel is not in the catalog. Is it ide.ccloud.enable?",
    ]);
  });

  it("takes a bare date for midnight", async () => {
    const rules = await published(clause("now", "after", "2026-03-04"));
    const isEnabled = (time) => valuesOf(rules, "1.0.0", { now: Date.parse(time) }).isEnabled;
    assert.deepEqual(
      [isEnabled("2026-03-03T23:59Z"), isEnabled("2026-03-04T00:01Z")],
      [true, false],
    );
  });

  it("may have contextTargets that only refer to targets", () => {
    const targets = [
      "targets: [{ variation: 1, values: [u-1] }]",
      "contextTargets: [{ contextKind: user, variation: 1 }]",
    ];
    assert.deepEqual(parse(flag("greeting", ["variations: [a, b]", ...targets])).remarks, []);
  });
});

describe("YAML's anchors and nesting", () => {
  const lines = (amount, line) => Array.from({ length: amount }, (_, n) => line(n)).join("\n");

  it("may use one anchor thousands of times, and merge maps", () => {
    const uses = lines(5000, (n) => `  f${n}: *list`);
    const { flagValues } = parse(
      `flagValues:\n  base: &base { a: 1, b: 2 }\n  list: &list [*base]\n  merged: { b: 3, <<: *base }\n${uses}`,
    ).rules;
    assert.deepEqual([flagValues.f4999, flagValues.merged], [[{ a: 1, b: 2 }], { a: 1, b: 3 }]);
  });

  const doubling = (first) =>
    `flagValues:\n  a0: &a0 ${first}\n${lines(12, (n) => `  a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`)}`;
  itRefuses([
    [doubling("[]"), /^f:\d+: .*over 1,000,000 values/],
    [doubling("x".repeat(10_000)), /^f:\d+: .*over 16 MiB of text/],
    [`flagValues:\n  a: ${"[".repeat(5000)}${"]".repeat(5000)}`, /^f:2: .*over 64 levels/],
    [`flagValues:\n  a:\n    ${"- ".repeat(20_000)}1\n  b: 1`, /^f:\d: .*over 64 levels/],
    ["flagValues:\n  a: *nothing", /^f:2: The alias \*nothing has no anchor/],
  ]);
});
