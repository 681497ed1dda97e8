import assert from "node:assert/strict";
import { stringify } from "yaml";
import { catalog } from "../../src/catalog";
import { createEvaluator } from "../../src/cli/serve/evaluator";
import { parseFlagFile } from "../../src/cli/flag-file/read";

const parse = (text) => parseFlagFile("f", Buffer.from(text), catalog);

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
    "JSON with comments":
      '// A\n{ "flags": {}, // B\n  "flagValues": { /* C */ "greeting": "¡Olé!\\n日本語 😀\\n", } }',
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

  it("reads an export's deleted entries and nulls, and a fenced block, as the plain file", () => {
    const clauses = [{ attribute: "tier", op: "in", values: ["a"] }];
    const plain = {
      flags: { f: { variations: [1], rules: [{ variation: 0, clauses }] } },
      segments: { s: {} },
    };
    const rules = [
      {
        id: null,
        variation: 0,
        rollout: null,
        clauses: [{ ...clauses[0], contextKind: null, negate: null }],
      },
    ];
    const nulls = {
      targets: null,
      contextTargets: null,
      prerequisites: null,
      salt: null,
      offVariation: null,
    };
    const exported = {
      flagValues: null,
      flags: { f: { variations: [1], rules, ...nulls }, old: { version: 2, deleted: true } },
      segments: { s: { included: null, rules: null }, old: { deleted: true } },
    };
    const read = (text) => JSON.parse(JSON.stringify(parse(text)));
    for (const text of [JSON.stringify(exported), `\n\`\`\`yaml\n${stringify(plain)}\`\`\`\n`]) {
      assert.deepEqual(read(text), { ...read(JSON.stringify(plain)), remarks: [] });
    }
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
