import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { parseFlagFile } from "../../src/cli/flag-file/read";
import { withKillSwitch } from "../../src/cli/flag-file/rules";
import { rulesFileText } from "../../src/cli/flag-file/rules-file";
import { publicKeyOf } from "../../src/cli/publish/keys";
import { deviceContext } from "../../src/core/context";
import { defineCatalog } from "../../src/core/definitions";
import { mergeListFlags } from "../../src/core/flags";
import { evaluateRules } from "../../src/sources/rules/evaluate";
import { readRulesFile } from "../../src/sources/rules/file";
import { staticHost } from "../support/static-host";
import { project } from "./project";

const about = { description: "For a test.", maintainer: "tests", live: true };
export const catalog = defineCatalog({
  features: {
    risky: { ...about, stage: "release" },
    fresh: { ...about, stage: "off" },
    renamed: { ...about, stage: "off", remoteKey: "hello.old-name" },
  },
});

/** Reads a flag file that is given as text, or as a value. */
export function parse(file) {
  const text = typeof file === "string" ? file : stringify(file);
  return parseFlagFile("f", Buffer.from(text), catalog);
}

export function accepted(file) {
  const reading = parse(file);
  assert.ok(reading.file, reading.remarks.join("\n"));
  return reading.file;
}

/** The rules file that an install reads, once this flag file is published. */
export function published(file) {
  return readRulesFile(rulesFileText(withKillSwitch(accepted(file).rules), 1, []), []);
}

export function contextOf(version, attributes = {}) {
  const device = { key: "k", bucket: 0, os: { type: "Linux" }, extensionVersion: version };
  return deviceContext({ ...device, attributes: { now: Date.UTC(2027, 0), ...attributes } });
}

/** What one install gets. `shared` has the flags before the entries' own are united with them. */
export function valuesOf(rules, version, attributes = {}) {
  const answer = evaluateRules(rules, contextOf(version, attributes));
  const shared = new Map(Array.from(answer, ([key, { value }]) => [key, value]));
  const values = mergeListFlags(shared);
  return {
    shared,
    values,
    isEnabled: values.get("ide.global.enable"),
    notices: values.get("ide.global.notices") ?? [],
    blocked: (values.get("ide.features.blocked") ?? []).toSorted(),
  };
}

export function newKey() {
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const pem = privateKey.export({ type: "pkcs8", format: "pem" });
  return { pem, publicKey: publicKeyOf(privateKey) };
}

/** An extension with a `signalbox` block, a key and a host. `checkout` gives a colleague's copy. */
export async function extension(flags) {
  const host = await staticHost();
  const { pem, publicKey } = newKey();
  const rulesUrl = `${host.url}/rules.json`;
  function checkout(text, files = { "private.pem": pem }) {
    const manifest = { name: "hello", signalbox: { rulesUrl, publicKey } };
    const folder = project({ "package.json": manifest, "flags.yaml": text, ...files });
    const upload = () =>
      writeFileSync(join(host.folder, "rules.json"), folder.read("site/rules.json"));
    return { ...folder, upload };
  }
  return { ...checkout(flags), checkout, host, pem, rulesUrl, publicKey };
}
