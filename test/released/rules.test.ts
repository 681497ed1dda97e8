// A file in format 1, signed by two keys. Installs that read it cannot be updated, so never remake it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { evaluateRules } from "../../src/sources/rules/evaluate";
import { readRulesFile } from "../../src/sources/rules/file";
import { isPublicKey } from "../../src/core/public-key";
import { adopt } from "../support/adopter";
import { rulesHost } from "../support/sources";
import { becomes } from "../support/wait";
import publicKeys from "./rules-1/public-keys.json";

const text = readFileSync(join(__dirname, "rules-1", "rules.json"), "utf8");

describe("A rules file in format 1", () => {
  it("is accepted by an install that knows either of its keys", async () => {
    for (const key of publicKeys) {
      assert.ok(isPublicKey(key));
      assert.equal((await readRulesFile(text, [key])).sequence, 1797796800000);
    }
  });

  it("means what it meant", async () => {
    const file = await readRulesFile(text, publicKeys);
    const values = (key, version, now) => {
      const device = { key, "vscode.extension.version": version, "vscode.app": "Cursor", now };
      const answer = evaluateRules(file, { kind: "device", ...device });
      return Object.fromEntries(Array.from(answer, ([flag, { value }]) => [flag, value]));
    };
    assert.deepEqual(values("first", "1.4.0", Date.UTC(2026, 0)), {
      "ide.global.enable": false,
      "ide.global.notices": [],
      gated: 0.5,
      half: "b",
    });
    assert.deepEqual(values("second", "1.4.1", Date.UTC(2028, 0)), {
      "ide.global.enable": true,
      "ide.global.notices": [{ type: "deprecation", message: 'Grüße: "1" ends. 😀' }],
      gated: null,
      half: "a",
    });
  });
});

describe("A rules file that 0.2.0 published", () => {
  const sample = (name) => readFileSync(join(__dirname, "rules-0.2.0", name), "utf8");

  for (const [name, publicKey] of [
    ["signed.json", sample("public-key.txt").trim()],
    ["unsigned.json", undefined],
  ]) {
    it(`means what it meant, as ${name}`, async () => {
      const host = await rulesHost();
      host.text = sample(name);
      const open = (version) => adopt({ ...host.options, publicKey }, { manifest: { version } });
      const old = open("1.0.9").control;
      const { control, told } = open("1.1.0");
      await becomes(() => old.state, "disabled");
      await becomes(told, ["warning: It loses data. Update."]);
      assert.deepEqual(
        [control.flag("greeting"), control.isEnabled("risky"), control.isEnabled("fresh")],
        ["hi", false, true],
      );
    });
  }
});
