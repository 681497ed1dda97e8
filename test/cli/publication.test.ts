import assert from "node:assert/strict";
import * as v from "valibot";
import { stringify } from "yaml";
import { forecast } from "../../src/cli/forecast/report";
import { reviewPublication } from "../../src/cli/flag-file/review/publication";
import { rulesFileText } from "../../src/cli/flag-file/rules-file";
import { parseFlagFile } from "../../src/cli/flag-file/read";
import { rulesSchema } from "../../src/cli/flag-file/rules";
import { defineCatalog } from "../../src/core/definitions";
import { readRulesFile } from "../../src/sources/rules/file";
import { cellsOf, killing, onDevice, onVersion, ruled } from "./project";

const textOf = (file) => rulesFileText(v.parse(rulesSchema, file), 1, []);
const inSegment = (key) => ({ op: "segmentMatch", values: [key] });
const needing = (key) => ({ variations: [1], prerequisites: [{ key, variation: 0 }] });
const withClause = (clause) => ({ flags: { f: ruled([1, 2], clause) } });
const matching = (pattern) => withClause(onDevice("vscode.app", "matches", pattern));

describe("What is published", () => {
  const review = (file) =>
    parseFlagFile("f", Buffer.from(stringify(file)), defineCatalog({}), [reviewPublication]);

  it("has nothing that an install does not need", () => {
    const text = textOf({
      flags: {
        shown: { ...needing("gate"), description: "SECRET" },
        gate: { ...ruled(["SECRET", "SECRET"], inSegment("used")), clientSide: false },
        SECRET: {
          ...ruled([1, 2], inSegment("SECRET")),
          clientSideAvailability: { usingEnvironmentId: false },
        },
      },
      segments: {
        used: { rules: [{ id: "SECRET", clauses: [inSegment("inner")] }] },
        inner: {},
        SECRET: {},
      },
    });
    const { flags, segments } = JSON.parse(text);
    assert.deepEqual(Object.keys({ ...flags, ...segments }), ["shown", "gate", "used", "inner"]);
    assert.doesNotMatch(text, /SECRET/);
  });

  const runaways = [
    "(a+)+$",
    "^(a|aa)+$",
    "(\\w+\\s?)*$",
    "(.*a){12}",
    "((ab)*)+c",
    "(a?){30}a{30}",
    "^(a|)+$",
    ".*.*.*.*.*.*x",
  ];
  for (const [file, remark] of [
    ...runaways.map((pattern) => [
      matching(pattern),
      /^f:13: f: the matches pattern .* could hang/,
    ]),
    ...["(?!a)", "(?<=a)b", "(a)\\1", "(?i)a"].map((pattern) => [
      matching(pattern),
      /an install cannot evaluate/,
    ]),
    [withClause(onDevice("/a//b", "in", 1)), /"\/a\/\/b" cannot name an attribute/],
    [
      { flags: { a: needing("b"), b: needing("a") } },
      /^f:2: a: its prerequisites form a circle: a > b > a/,
    ],
    [
      {
        ...withClause(inSegment("s")),
        segments: { s: { rules: [{ clauses: [inSegment("s")] }] } },
      },
      /segment s: .*circle/,
    ],
    [
      { ...withClause(inSegment("s")), segments: { s: { unbounded: true } } },
      /segment s: it is unbounded/,
    ],
  ]) {
    it(`is refused with ${remark} for ${JSON.stringify(file.flags.f?.rules[0].clauses[0].values ?? "a")}`, () => {
      const { rules, remarks } = review(file);
      assert.match(remarks.join("\n"), remark);
      assert.equal(rules, undefined);
    });
  }

  it("may have everyday patterns, and anything in a flag that is left out", () => {
    const patterns = [
      ".*@example\\b",
      "^\\d+(\\.\\d+)*$",
      "^([a-z]+-)*[a-z]+$",
      "^(foo|bar)+$",
      "^.+@.+\\..+$",
      "^\\d+\\.\\d+\\.\\d+-(rc|beta)\\.\\d+(\\+\\w+)?$",
    ];
    const forServers = { flags: { f: { ...matching("(a+)+$").flags.f, clientSide: false } } };
    for (const file of [...patterns.map(matching), forServers])
      assert.deepEqual(review(file).remarks, []);
  });

  for (const [file, remark] of [
    [
      withClause({ attribute: "email", op: "in", values: ["ann@example.com"] }),
      /^f:12: f: "ann@example.com" has an email address/,
    ],
    [{ flagValues: { admins: ["ann@example.com"] } }, /^f:2: admins: .* has an email address/],
    [withClause({ attribute: "key", op: "in", values: ["u-1"] }), /names users by their keys/],
    [
      { flags: { f: { variations: [1], targets: [{ variation: 0, values: ["u-1"] }] } } },
      /^f:5: f: targets has user keys/,
    ],
    [
      { ...withClause(inSegment("s")), segments: { s: { included: ["u-1"] } } },
      /segment s: included has user keys/,
    ],
  ]) {
    it(`gets the warning ${remark}`, () => {
      const { rules, remarks } = review(file);
      assert.match(remarks.join("\n"), remark);
      assert.ok(rules);
    });
  }
});

describe("The forecast of a publication", () => {
  const read = (file) => file && readRulesFile(textOf(file), []);
  const between = async (before, after) =>
    forecast(await read(before), await read(after), defineCatalog({}), Date.UTC(2027, 0));
  const told = async (...files) => cellsOf((await between(...files)).report.join("\n"));
  const heading = ["VERSIONS", "WERE", "BECOME"];
  const split = (weight, contextKind) => ({
    flags: {
      "ide.global.enable": {
        variations: [true, false],
        fallthrough: {
          rollout: {
            contextKind,
            variations: [
              { variation: 1, weight },
              { variation: 0, weight: 100_000 - weight },
            ],
          },
        },
      },
    },
  });

  it("names the versions that become disabled, deprecated and enabled", async () => {
    const next = killing(onVersion("semVerLessThan", "1.0"));
    next.flags["ide.global.notices"] = ruled(
      [[], [{ type: "deprecation", message: "Old." }]],
      onVersion("semVerLessThan", "2.0.0"),
    );
    assert.deepEqual(await told(killing(onVersion("in", "0.5.0", "3.0.0-rc.1")), next), [
      heading,
      ["below 0.5.0", "enabled", "disabled"],
      ["above 0.5.0, below 1.0.0", "enabled", "disabled"],
      ["from 1.0.0, below 2.0.0", "enabled", "deprecated"],
      ["3.0.0-rc.1", "disabled", "enabled"],
      ["Added flags: ide.global.notices"],
      ["Changed flags: ide.global.enable"],
    ]);
  });

  it("says when only some installs are hit, and when a rule turns", async () => {
    const clauses = [
      onVersion("semVerEqual", "1.4.0"),
      onDevice("os.type", "in", "Windows"),
      onDevice("now", "after", "2027-06-01T00:00:00Z"),
    ];
    assert.deepEqual(await told(undefined, killing(...clauses)), [
      ["No version changes its state now."],
      ["From 2027-06-01T00:00:00.000Z:"],
      [...heading, "WHERE"],
      ["1.4.0", "enabled", "disabled", "Windows"],
    ]);
  });

  it("says that deleting the kill switch revives nobody", async () => {
    const [, row] = await told(killing(onVersion("in", "1.4.0")), {});
    assert.match(row.join("|"), /^1\.4\.0\|disabled\|still disabled: only a true/);
  });

  for (const [name, file, everyone] of [
    ["a constant", { flagValues: { "ide.global.enable": false } }, true],
    [
      "a flag that is off",
      { flags: { "ide.global.enable": { on: false, offVariation: 1, variations: [true, false] } } },
      true,
    ],
    ["every version above 0.0.0", killing(onVersion("semVerGreaterThan", "0.0.0")), true],
    ["every bucket", killing(onDevice("rollout.bucket", "lessThan", 100)), true],
    ["a sunset for all", killing(onDevice("now", "after", "2030-01-01T00:00:00Z")), true],
    ["5% of users", split(5000), true],
    ["95% of devices", split(95_000, "device"), false],
    ["all but one bucket", killing(onDevice("rollout.bucket", "lessThan", 99)), false],
    ["all but one version", killing({ ...onVersion("in", "2.0.0"), negate: true }), false],
    [
      "all but one editor",
      killing({ ...onDevice("vscode.app", "in", "Cursor"), negate: true }),
      false,
    ],
    ["one editor", killing(onDevice("vscode.app", "in", "Cursor")), false],
    ["versions that begin alike", killing(onVersion("startsWith", "0.")), false],
  ]) {
    it(`takes ${name} for ${everyone ? "" : "not "}everyone`, async () => {
      assert.equal((await between(undefined, file)).disablesEveryone, everyone);
    });
  }
});
