import assert from "node:assert/strict";
import fc from "fast-check";
import semver from "semver";
import { unmarkedRevivals } from "../../src/cli/forecast/kills";
import { createEvaluator } from "../../src/cli/serve/evaluator";
import { holds } from "../support/seeded";
import { accepted, contextOf, parse, published, valuesOf } from "./plain-file";

const satisfies = (version, range) => semver.satisfies(version, range, { includePrerelease: true });

// Small numbers make ranges and versions meet at their ends.
const number = fc.constantFrom(0, 1, 2, 3, 10);
const label = fc.constantFrom(
  "0",
  "1",
  "0.0",
  "alpha",
  "alpha.0",
  "alpha.1",
  "rc.2",
  "rc.10",
  "a-b",
);
const release = fc.tuple(number, number, number).map((parts) => parts.join("."));
const prerelease = fc.tuple(release, label).map((parts) => parts.join("-"));
const version = fc.oneof(
  release,
  prerelease,
  release.map((text) => `${text}+build.5`),
);
const partial = fc
  .tuple(fc.array(number, { minLength: 1, maxLength: 2 }), fc.constantFrom("", ".x", ".*"))
  .map(([parts, wildcard]) => parts.join(".") + wildcard);

function rangeOver(bound) {
  const operator = fc.constantFrom("", "", "=", "v", "<", "<=", ">", ">=", ">= ", "^", "~");
  const comparator = fc.tuple(operator, bound).map((parts) => parts.join(""));
  const alternative = fc.oneof(
    {
      weight: 8,
      arbitrary: fc.array(comparator, { minLength: 1, maxLength: 2 }).map((all) => all.join(" ")),
    },
    { weight: 3, arbitrary: fc.tuple(bound, bound).map((ends) => ends.join(" - ")) },
    { weight: 1, arbitrary: fc.constant("*") },
  );
  return fc.array(alternative, { minLength: 1, maxLength: 3 }).map((all) => all.join(" || "));
}
const range = rangeOver(fc.oneof(version, partial));

/** Random versions, and those on both sides of each end of the range. */
function versionsAround(text, others) {
  const ends = new semver.Range(text, { includePrerelease: true }).set
    .flat()
    .filter(({ value }) => value)
    .map((comparator) => comparator.semver);
  const near = ends.flatMap((end) => {
    const core = `${end.major}.${end.minor}.${end.patch}`;
    return [end.version, core, `${core}-0`, `${core}-zz`, semver.inc(core, "prepatch")];
  });
  return [...others, ...near];
}

describe("A range in a published file", () => {
  const versions = fc.array(version, { minLength: 8, maxLength: 8 });

  it("disables just the versions that npm's semver says are in it", async () => {
    const seen = { true: 0, false: 0 };
    await holds(
      fc.asyncProperty(range, versions, async (text, others) => {
        const file = { disable: [{ versions: text }] };
        const candidates = versionsAround(text, others);
        const { errors } = parse(file);
        if (errors.length > 0) {
          assert.match(errors[0].message, /matches no version/);
          assert.ok(!candidates.some((candidate) => satisfies(candidate, text)));
          return;
        }
        const rules = await published(file);
        for (const candidate of candidates) {
          const { isEnabled, notices } = valuesOf(rules, candidate);
          const isIn = satisfies(candidate, text);
          assert.deepEqual(
            [candidate, isEnabled, notices.length],
            [candidate, !isIn, Number(isIn)],
          );
          seen[isIn]++;
        }
      }),
      2000,
    );
    assert.ok(seen.true > 5000 && seen.false > 5000, JSON.stringify(seen));
  });

  it("is read alike by LaunchDarkly's engine, which serve uses", async () => {
    await holds(
      fc.asyncProperty(range, versions, async (text, others) => {
        const { rules } = parse({ disable: [{ versions: text }] });
        fc.pre(rules !== undefined);
        const evaluate = await createEvaluator(rules);
        for (const candidate of versionsAround(text, others)) {
          const { value } = (await evaluate(contextOf(candidate)))["ide.global.enable"];
          assert.deepEqual([candidate, value], [candidate, !satisfies(candidate, text)]);
        }
      }),
      150,
    );
  });

  it("takes an editor's pre-release for its release", async () => {
    await holds(
      fc.asyncProperty(rangeOver(fc.oneof(release, partial)), versions, async (text, others) => {
        const file = { disable: [{ versions: "1.0.0", when: { vscode: text } }] };
        fc.pre(parse(file).rules !== undefined);
        const rules = await published(file);
        for (const editor of versionsAround(text, others)) {
          const { isEnabled } = valuesOf(rules, "1.0.0", { "vscode.version": editor });
          assert.deepEqual([editor, isEnabled], [editor, !satisfies(semver.coerce(editor), text)]);
        }
      }),
    );
  });
});

describe("The search for a lifted kill", () => {
  it("finds one exactly where trying every install does", async () => {
    const systems = ["Windows", "MacOS", "Linux", "Other"];
    const remotes = ["none", "wsl", "tunnel"];
    const some = (values) => fc.subarray(values, { minLength: 1 });
    const entry = fc.record(
      {
        versions: fc.constantFrom("1.0.0", "1.1.0", "<1.1", "1.x", "1.0.0 - 1.1.0", "<=1.1.0"),
        when: fc.oneof(
          fc.record({ os: some(systems.slice(0, 3)) }),
          fc.record({ os: some(systems.slice(0, 3)), remote: some(remotes.slice(0, 2)) }),
        ),
        lifted: fc.boolean(),
      },
      { requiredKeys: ["versions"] },
    );
    const entries = fc.array(entry, { maxLength: 4 });
    const installs = [
      "0.9.0",
      "1.0.0-a",
      "1.0.0",
      "1.0.5",
      "1.1.0-a",
      "1.1.0",
      "1.2.0",
      "2.0.0",
    ].flatMap((version) =>
      systems.flatMap((os) => remotes.map((remote) => ({ version, os, remote }))),
    );
    const covers = ({ versions, when = {} }, install) =>
      satisfies(install.version, versions) &&
      Object.entries(when).every(([name, values]) => values.includes(install[name]));

    await holds(
      fc.asyncProperty(entries, entries, async (before, after) => {
        const isRevived = (install) =>
          before.some((old) => !old.lifted && covers(old, install)) &&
          !after.some((kept) => covers(kept, install));
        const rows = unmarkedRevivals(
          await published({ disable: before }),
          accepted({ disable: after }),
          0,
        );
        assert.equal(rows.length > 0, installs.some(isRevived));
      }),
    );
  });
});
