import assert from "node:assert/strict";
import { publishedPartWithIds } from "../../src/cli/flag-file/rules-file";
import { withKillSwitch } from "../../src/cli/flag-file/rules";
import { unmarkedRevivals } from "../../src/cli/forecast/kills";
import { describeRules, forecast } from "../../src/cli/forecast/report";
import { accepted, catalog, published } from "./plain-file";
import { cellsOf, killing, onDevice, onVersion } from "./project";

const NOW = Date.UTC(2027, 0);
const rowsOf = (lines) => cellsOf(lines.join("\n")).map((cells) => cells.join(" | "));
const many = (amount, entry) => Array.from({ length: amount }, (_, n) => entry(n));
const day = (n) => new Date(NOW + n * 86_400_000).toISOString().slice(0, 10);

async function between(before, after) {
  const next = publishedPartWithIds(withKillSwitch(accepted(after).rules));
  const { report, disablesEveryone } = forecast(await published(before), next, catalog, NOW);
  return { rows: rowsOf(report), disablesEveryone };
}

describe("The forecast of plain sections", () => {
  it("names the systems and the entry when a kill moves", async () => {
    const on = (os) => `disable:\n  - { versions: 1.4.0, when: { os: ${os} } }`;
    assert.deepEqual((await between(on("Windows"), on("Linux"))).rows.slice(0, 3), [
      "VERSIONS | WERE | BECOME | WHERE | BECAUSE OF",
      "1.4.0 | disabled | enabled | Windows",
      "1.4.0 | enabled | disabled | Linux | disable 1.4.0, line 2",
    ]);
  });

  it("says once that a kill which was due is called off", async () => {
    const kept = "{ versions: 1.5.0, from: 2027-03-01 }";
    const { rows } = await between(
      `disable: [{ versions: 1.4.0, from: 2027-02-01 }, ${kept}]`,
      `disable: [${kept}]`,
    );
    assert.deepEqual(rows.slice(4, -1), [
      "No longer disabled from 2027-02-01T00:00:00.000Z:",
      "VERSIONS",
      "1.4.0",
    ]);
  });

  it("describes devices by every attribute that sets them apart", async () => {
    const { rows } = await between(
      {},
      "disable: [{ versions: ^1.2, when: { app: Cursor, vscode: <1.99 } }]",
    );
    assert.match(
      rows[1],
      /^from 1.2, below 2.0 .* vscode.app is Cursor, vscode.version below 1.99 /,
    );
  });

  it("says who loses a feature, and what share gains one", async () => {
    const { rows } = await between(
      "features: { fresh: 100%, renamed: 10%, risky: on, same: 5% }",
      "features: { renamed: 12.5%, same: 5% }",
    );
    const features = rows.filter((row) => /^(fresh|renamed|risky|same) /.test(row)).sort();
    assert.equal(features.length, 3);
    assert.match(features[0], /^fresh \| all \| on \| default: they lose it/);
    assert.equal(
      features[1],
      "renamed | all | default | on | 2.5% of installs | renamed: 12.5%, line 1",
    );
    assert.equal(features[2], "risky | all | on | default");
  });

  it("says when a block ends, and which notices come and go", async () => {
    const { rows } = await between(
      "notices: [{ message: Gone. }]",
      "features: { risky: { until: 2027-02-01, is: blocked } }\nnotices: [{ message: New. }]",
    );
    const expected = [
      "risky | all | default | blocked | risky: blocked, line 1",
      "From 2027-02-01T00:00:00.000Z:",
      "risky | all | blocked | default",
      'New notice: "New."',
      'Removed notice: "Gone."',
    ];
    assert.deepEqual(
      rows.filter((row) => expected.includes(row)),
      expected,
    );
  });

  it("shows a new date among hundreds, and counts the others", async () => {
    const deprecate = many(300, (n) => ({ versions: `<1.${n + 1}`, disableOn: day(n + 1) }));
    const { rows, disablesEveryone } = await between(
      { deprecate: deprecate.slice(0, -1) },
      { deprecate },
    );
    assert.ok(rows.includes(`From ${day(300)}T00:00:00.000Z:`));
    assert.match(rows.join("\n"), /^The rules name 290 more dates/m);
    assert.equal(disablesEveryone, false);
  });

  it("sees that everyone is disabled at a date that it does not show", async () => {
    const deprecate = many(30, (n) => ({
      versions: n < 29 ? `<1.${n + 1}` : "*",
      disableOn: day(n + 1),
    }));
    assert.equal((await between({}, { deprecate })).disablesEveryone, true);
  });

  it("finds one lifted kill among too many combinations to try", async () => {
    const disable = many(40, (n) => ({
      versions: "1.4.0",
      when: { app: `app${n}`, language: `l${n}`, os: "Linux" },
    }));
    const previous = await published({ disable });
    assert.equal(
      unmarkedRevivals(previous, accepted({ disable: disable.toReversed() }), NOW).length,
      0,
    );
    assert.equal(
      unmarkedRevivals(previous, accepted({ disable: disable.toSpliced(17, 1) }), NOW).length,
      1,
    );
  });

  it("takes a kill that moves from LaunchDarkly's form to an entry for the same kill", async () => {
    const previous = await published(
      killing(onVersion("in", "1.4.0"), onDevice("rollout.bucket", "lessThan", 30)),
    );
    assert.deepEqual(
      unmarkedRevivals(previous, accepted("disable: [{ versions: 1.4.0 }]"), NOW),
      [],
    );
    assert.equal(unmarkedRevivals(previous, accepted({}), NOW)[0].where, "30% of installs");
  });

  it("describes what each version gets from a published file", async () => {
    const rules = await published("disable: [{ versions: 1.4.0 }]\nfeatures: { fresh: 5% }");
    assert.deepEqual(rowsOf(describeRules(rules, catalog, NOW)), [
      "VERSIONS | GET",
      "below 1.4.0 | enabled",
      "1.4.0 | disabled",
      "above 1.4.0 | enabled",
      "FEATURE | VERSIONS | GET | WHERE",
      "fresh | all | on | 5% of installs",
    ]);
  });
});
