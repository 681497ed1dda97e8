import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fc from "fast-check";
import * as v from "valibot";
import { rulesFileText } from "../../../src/cli/flag-file/rules-file";
import { createEvaluator } from "../../../src/cli/serve/evaluator";
import { operators, rulesSchema } from "../../../src/cli/flag-file/rules";
import { evaluateRules } from "../../../src/sources/rules/evaluate";
import { readRulesFile } from "../../../src/sources/rules/file";
import { compiled, matchesPattern } from "../../../src/sources/rules/pattern";
import { sha1Start } from "../../../src/sources/rules/sha1";
import { holds } from "../../support/seeded";
import { contexts, flagFiles, versions } from "./generated";

/** Fails unless both engines give the same values. Gives LaunchDarkly's evaluations. */
async function compare(flagFile, someContexts) {
  const rules = v.parse(rulesSchema, flagFile);
  const oracle = await createEvaluator(rules);
  const file = await readRulesFile(rulesFileText(rules, 1, []), []);
  const evaluations = [];
  for (const context of someContexts) {
    const expected = Object.entries(await oracle(context));
    assert.deepEqual(
      evaluateRules(file, context),
      new Map(expected.map(([key, { value }]) => [key, { value, version: 1 }])),
    );
    evaluations.push(...expected);
  }
  return evaluations;
}

describe("The rules engine agrees", () => {
  it("with LaunchDarkly's, over generated files and contexts", async () => {
    const decided = new Set();
    let evaluations = 0;
    const someContexts = fc.array(contexts, { minLength: 20, maxLength: 20 });
    await holds(
      fc.asyncProperty(flagFiles, someContexts, async (file, given) => {
        for (const [key, { reason }] of await compare(file, given)) {
          evaluations++;
          decided.add(reason.kind);
          const clauses = file.flags[key]?.rules[reason.ruleIndex]?.clauses ?? [];
          for (const { op, negate = false } of clauses) decided.add(`${op} ${negate}`);
        }
      }),
      500,
    );
    assert.ok(evaluations >= 50_000, `${evaluations} evaluations`);
    const ways = ["OFF", "FALLTHROUGH", "TARGET_MATCH", "PREREQUISITE_FAILED"];
    const clauses = operators.flatMap((op) => [`${op} true`, `${op} false`]);
    assert.deepEqual(
      [...ways, ...clauses].filter((way) => !decided.has(way)),
      [],
    );
  });

  it("with LaunchDarkly's, on what is a version and which comes first", async () => {
    const part = fc.constantFrom("0", "1", "10", "01", ".", ".", ".1", "-", "+", "a", "v", " ");
    const version = fc.oneof(
      versions,
      fc
        .tuple(fc.constantFrom("", "1", "1.1", "1.1.1-"), fc.string({ unit: part, maxLength: 4 }))
        .map((parts) => parts.join("")),
    );
    const many = fc.array(version, { minLength: 25, maxLength: 25 });
    const flagsFor = (wanted) =>
      ["semVerEqual", "semVerLessThan", "semVerGreaterThan"].map((op) => [
        `${op} ${wanted}`,
        {
          variations: [false, true],
          rules: [{ variation: 1, clauses: [{ attribute: "v", op, values: [wanted] }] }],
        },
      ]);
    await holds(
      fc.asyncProperty(many, async (given) => {
        const flags = Object.fromEntries(given.flatMap(flagsFor));
        await compare(
          { flags },
          given.map((text) => ({ kind: "user", key: "k", v: text })),
        );
      }),
      20,
    );
  });

  it("with the platform's regular expressions", () => {
    const token = fc.constantFrom(
      ...[
        "a",
        "a",
        "b",
        ".",
        "\\d",
        "\\.",
        "\\b",
        "\\x61",
        "\\u{2}",
        "[^a]",
        "[\\]b]",
        "[]",
        "^",
        "$",
        "|",
      ],
      ...["*", "+", "?", "*?", "{2}", "{1,2}", "{2,}", "{0}", "{", "}", "]"],
    );
    const { pattern } = fc.letrec((tie) => ({
      pattern: fc
        .array(fc.oneof({ maxDepth: 2 }, token, token, tie("group")), { maxLength: 4 })
        .map((parts) => parts.join("")),
      group: fc
        .tuple(
          fc.constantFrom("(", "(?:", "(?<n>"),
          tie("pattern"),
          fc.constantFrom(")", ")*", ")+", "){2}"),
        )
        .map((parts) => parts.join("")),
    }));
    const text = fc.string({ unit: fc.constantFrom(..."aaab1.u]{\n"), maxLength: 6 });
    holds(
      fc.property(pattern, fc.boolean(), fc.array(text), (inner, whole, texts) => {
        const source = whole ? `^(?:${inner})$` : inner;
        // A quantifier just after a bracket spells a kind of group that is not supported.
        fc.pre(!/\(\?(?!:|<n>)/.test(source));
        for (const one of texts) {
          const expected = compiled(source)?.test(one) ?? false;
          assert.equal(
            matchesPattern(one, source, () => true),
            expected,
          );
        }
      }),
      4000,
    );
  });

  it("with the platform's SHA-1, at every length of a block", () => {
    const ascii = Array.from({ length: 200 }, (_, length) => "x".repeat(length));
    for (const text of [...ascii, ...ascii.map((start) => `${start}é😀`)]) {
      const hash = createHash("sha1").update(text).digest();
      assert.deepEqual(sha1Start(text), [hash.readUInt32BE(0), hash.readUInt32BE(4)]);
    }
  });
});
