import assert from "node:assert/strict";
import fc from "fast-check";
import * as v from "valibot";
import { rulesFileText } from "../../../src/cli/flag-file/rules-file";
import { rulesSchema } from "../../../src/cli/flag-file/rules";
import { Fault } from "../../../src/platform/fault";
import { evaluateRules } from "../../../src/sources/rules/evaluate";
import { readRulesFile } from "../../../src/sources/rules/file";
import { holds } from "../../support/seeded";
import { contexts, flagFiles } from "./generated";

const flag = (fields) => ({
  on: true,
  variations: [false, true],
  fallthrough: { variation: 0 },
  ...fields,
});
const when = (...clauses) =>
  flag({ rules: clauses.map((clause) => ({ variation: 1, clauses: [clause] })) });
const on = (op, ...values) => ({ contextKind: "device", attribute: "name", op, values });
const inSegment = (...values) => ({ op: "segmentMatch", values });
const needing = (...keys) => flag({ prerequisites: keys.map((key) => ({ key, variation: 0 })) });
const numbered = (length, entry) =>
  Object.fromEntries(Array.from({ length }, (_, n) => [`n${n}`, entry(`n${n + 1}`)]));

async function answer(flags, segments = {}) {
  const file = await readRulesFile(JSON.stringify({ format: 1, sequence: 3, flags, segments }), []);
  const entries = evaluateRules(file, { kind: "device", key: "k", name: `${"a".repeat(60)}!` });
  return Object.fromEntries(
    Array.from(entries, ([key, entry]) => [key, entry.problem ?? entry.value]),
  );
}

describe("Rules from a later version", () => {
  it("give a problem for each flag that reaches an unknown operator, and values for the rest", async () => {
    const unknown = { ...on("soundsLike", "a"), negate: true };
    const { direct, ...others } = await answer(
      {
        direct: when(unknown),
        bySegment: when({ ...inSegment("s"), negate: true }),
        hidden: { ...when(unknown), clientSide: false },
        byPrerequisite: needing("hidden"),
        decidedBefore: when(on("startsWith", "a"), unknown),
        withNewField: flag({ later: 1 }),
      },
      { s: { rules: [{ clauses: [unknown] }] } },
    );
    assert.match(direct, /an operator, "soundsLike", .* Update the extension/);
    assert.deepEqual(others, {
      bySegment: direct,
      byPrerequisite: direct,
      decidedBefore: true,
      withNewField: false,
    });
  });

  it("give a problem for a flag, a segment, a variation or a pattern that cannot be read", async () => {
    const problems = await answer(
      {
        flag: flag({ rules: "new" }),
        segment: when(inSegment("s")),
        variation: flag({ fallthrough: { variation: 2 } }),
        rule: flag({ fallthrough: { schedule: [] } }),
        pattern: when(on("matches", "(?=a)")),
      },
      { s: [] },
    );
    assert.equal(Object.keys(problems).length, 5);
    for (const [what, problem] of Object.entries(problems))
      assert.ok(problem.includes(`has a ${what} that`), problem);
  });
});

// An engine that fails these does not come back.
describe("Hostile rules end:", () => {
  it("patterns that make a backtracking engine run away", async () => {
    const patterns = [
      "^(a+)+$",
      "^(a|aa)*$",
      `^${"a*".repeat(30)}$`,
      "^(a?){60}a{60}!",
      "a{999999999}",
    ];
    const flags = Object.fromEntries(
      patterns.map((pattern) => [pattern, when(on("matches", pattern))]),
    );
    assert.deepEqual(Object.values(await answer(flags)), [false, false, false, true, false]);
  });

  it("patterns and salts that would take any engine too long", async () => {
    const { plain, endless } = await answer({
      endless: when(on("matches", "((){99999}){99999}b")),
      plain: flag(),
    });
    assert.match(endless, /a pattern/);
    assert.equal(plain, false);
    const rules = Array(50_000).fill({ clauses: [], weight: 0, rolloutContextKind: "device" });
    const { salted } = await answer(
      { salted: when(inSegment("s")) },
      { s: { salt: "x".repeat(4e6), rules } },
    );
    assert.match(salted, /a rollout/);
  });

  it("cycles and long chains, which leave the other flags as they are", async () => {
    const cycles = { a: needing("b"), b: needing("a"), c: when(inSegment("s")), plain: flag() };
    const chain = numbered(20_000, (next) => needing(next));
    const segments = { s: { rules: [{ clauses: [inSegment("s")] }] } };
    const { a, b, c, n0, plain } = await answer({ ...cycles, ...chain }, segments);
    for (const problem of [a, b, c, n0]) assert.match(problem, /a chain of references/);
    assert.equal(plain, false);
  });

  it("diamonds of prerequisites and of segments", async () => {
    const flags = { ...numbered(99, (next) => needing(next, next)), n99: when(inSegment("n0")) };
    const segments = numbered(100, (next) => ({ rules: [{ clauses: [inSegment(next, next)] }] }));
    assert.equal((await answer(flags, segments)).n0, false);
  });
});

describe("Whatever is done to a rules file, it is refused or evaluated:", () => {
  const texts = fc
    .sample(flagFiles, { seed: 1, numRuns: 20 })
    .map((file) => rulesFileText(v.parse(rulesSchema, file), 1, []));

  async function survives(text, context) {
    const file = await readRulesFile(text, []).catch((error) =>
      assert.ok(error instanceof Fault, error),
    );
    for (const entry of file ? evaluateRules(file, context).values() : []) {
      assert.ok(
        typeof entry.problem === "string" ||
          (entry.value !== undefined && entry.version === file.sequence),
      );
    }
  }

  it("to its text", async () => {
    const edit = fc.tuple(
      fc.constantFrom(...texts),
      fc.nat(),
      fc.nat(20),
      fc.string({ maxLength: 2 }),
    );
    await holds(
      fc.asyncProperty(edit, contexts, ([text, place, cut, put], context) => {
        const at = place % text.length;
        return survives(text.slice(0, at) + put + text.slice(at + cut), context);
      }),
      1000,
    );
  });

  it("to its values", async () => {
    const awkward = fc.constantFrom(
      "__proto__",
      "constructor",
      "f1",
      "s3",
      "",
      -1,
      0.5,
      { toString: 1 },
      undefined,
    );
    const edits = fc.array(
      fc.tuple(fc.nat(400), fc.oneof(awkward, fc.jsonValue({ maxDepth: 2 }))),
      { minLength: 1 },
    );
    await holds(
      fc.asyncProperty(fc.constantFrom(...texts), edits, contexts, (text, changes, context) => {
        const byPlace = new Map(changes);
        let place = 0;
        const json = JSON.parse(text, (_, value) =>
          byPlace.has(++place) ? byPlace.get(place) : value,
        );
        return survives(JSON.stringify(json) ?? "", context);
      }),
      2000,
    );
  });
});
