import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import * as v from "valibot";
import { publicKeyOf } from "../../../src/cli/publish/keys";
import { rulesFileText } from "../../../src/cli/flag-file/rules-file";
import { rulesSchema } from "../../../src/cli/flag-file/rules";
import { Fault } from "../../../src/platform/fault";
import { readRulesFile } from "../../../src/sources/rules/file";
import { isPublicKey } from "../../../src/core/public-key";

const [ours, theirs] = [0, 1].map(
  () => generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey,
);
const key = publicKeyOf(ours);
const rules = v.parse(rulesSchema, { flagValues: { secret: "Grüße\n", nothing: null } });
const signed = rulesFileText(rules, 7, [ours]);
const edited = (fields) => JSON.stringify({ ...JSON.parse(signed), ...fields });

describe("A rules file", () => {
  const sorted = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;

  for (const [name, text] of Object.entries({
    "a byte-order mark": `\uFEFF${signed}`,
    "indentation, CRLF and sorted keys": JSON.stringify(
      JSON.parse(signed),
      sorted,
      "\t",
    ).replaceAll("\n", "\r\n"),
    "other escapes": signed.replace("ü", "\\u00fc"),
    "a signature by a new key first": rulesFileText(rules, 7, [theirs, ours]),
    "a kind of signature that is not known": edited({
      signatures: [{ new: 1 }, "?", ...JSON.parse(signed).signatures],
    }),
  })) {
    it(`keeps its signature with ${name}`, async () => {
      assert.equal((await readRulesFile(text, [key])).sequence, 7);
    });
  }

  it("is accepted by any key of a list, and with no key whatever its signature", async () => {
    assert.equal((await readRulesFile(signed, [publicKeyOf(theirs), `${key}\n`])).sequence, 7);
    assert.equal((await readRulesFile(edited({ sequence: 8 }), [])).sequence, 8);
  });

  for (const [name, text, cause, keys = []] of [
    ["a login page", "\n<!doctype html><p>secret", /login page/],
    ["half of one", signed.slice(0, -40), /cut off/],
    ["nothing", "", /cut off/],
    ["other JSON", '{"error": "secret"}', /not a rules file/],
    ["null", "null", /not a rules file/],
    ["a sequence that is text", edited({ sequence: "8" }), /not a rules file/],
    ["a sequence past all others", edited({ sequence: 1e300 }), /not a rules file/],
    ["a newer format", '{"format": 2}', /newer format. Update/, [key]],
    [
      "deep nesting",
      signed.replace("null", "[".repeat(1e5) + "]".repeat(1e5)),
      /nested too deep/,
      [key],
    ],
    ["no signature", rulesFileText(rules, 7, []), /no signature/, [key]],
    ["another key's signature", rulesFileText(rules, 7, [theirs]), /signature is wrong/, [key]],
    ["a raised sequence", edited({ sequence: 8 }), /signature is wrong/, [key]],
    ["an added field", edited({ later: 1 }), /signature is wrong/, [key]],
    ["a changed value", signed.replace("ü", "u"), /signature is wrong/, [key]],
    ["infinity for null", signed.replace("null", "1e999"), /signature is wrong/, [key]],
    ["a key that is not one", signed, /public key cannot be used/, ["secret!"]],
    [
      "a key that is off the curve",
      signed,
      /public key cannot be used/,
      [`${key.slice(0, 36)}${"B".repeat(85)}A==`],
    ],
  ]) {
    it(`is refused for ${name}, in words that quote nothing`, async () => {
      await assert.rejects(readRulesFile(text, keys), (fault) => {
        assert.ok(fault instanceof Fault);
        assert.match(fault.message, cause);
        assert.doesNotMatch(fault.message, /secret/);
        return fault.kind === "lasting";
      });
    });
  }

  it("has public keys that can be told from other text", () => {
    const privateKey = ours.export({ type: "pkcs8", format: "der" }).toString("base64");
    assert.deepEqual([key, `${key}\n`, key.slice(0, -4), privateKey, ""].map(isPublicKey), [
      true,
      true,
      false,
      false,
      false,
    ]);
  });
});
