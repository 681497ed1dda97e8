import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../src/cli/demo/processes";
import { certificateAuthority } from "../support/certificates";
import { scratchFolder } from "../support/cleanup";
import { PASSWORD } from "./cluster";

export const KEY_PASSWORD = "MARKER-key";

/** Java 8's ciphers: RC2 for the certificates, and triple DES for the key. */
const LEGACY = "-J-Dkeystore.pkcs12.legacy";

/** Every kind of store that `keytool` makes, by name. The key stores are for the mutual listener. */
export async function makeStores({ root }) {
  const folder = scratchFolder();
  const keytool = (...args) =>
    run("keytool", ["-J-XX:TieredStopAtLevel=1", "-noprompt", ...args], { cwd: folder });
  const into = (name) => ["-keystore", name, "-storepass", PASSWORD];
  const trust = (name, ...more) =>
    keytool("-importcert", "-file", root.path, ...into(name), ...more);
  const source = root.issue().pkcs12File(PASSWORD);
  const convert = (from, name, ...more) =>
    keytool(
      ...["-importkeystore", "-srckeystore", from, "-srcstorepass", PASSWORD],
      ...["-destkeystore", name, "-deststorepass", PASSWORD, ...more],
    );

  async function elliptic() {
    const named = ["-alias", "ec", ...into("elliptic.p12")];
    await keytool("-genkeypair", "-keyalg", "EC", "-dname", "CN=app", ...named);
    await keytool("-certreq", "-file", "request.pem", ...named);
    const signer = ["-alias", "key", ...into(root.pkcs12File(PASSWORD))];
    await keytool("-gencert", "-infile", "request.pem", "-outfile", "signed.der", ...signer);
    await trust("elliptic.p12", "-alias", "ca");
    await keytool("-importcert", "-file", "signed.der", ...named);
    await convert("elliptic.p12", "elliptic.jks", "-deststoretype", "JKS");
  }
  /** The only key that the brokers trust is between two that they do not. */
  async function severalKeys() {
    const stranger = () => certificateAuthority().issue().pkcs12File(PASSWORD);
    for (const [alias, from] of Object.entries({ a: stranger(), b: source, c: stranger() })) {
      await convert(from, "several.p12", "-srcalias", "key", "-destalias", alias);
    }
  }
  await Promise.all([
    elliptic(),
    severalKeys(),
    trust("trust.p12"),
    trust("trust-legacy.p12", LEGACY),
    trust("trust.jks", "-storetype", "JKS"),
    convert(source, "client.jks"),
    convert(source, "legacy.p12", LEGACY),
    convert(
      source,
      "real.jks",
      "-deststoretype",
      "JKS",
      "-srcalias",
      "key",
      "-destkeypass",
      KEY_PASSWORD,
    ),
  ]);
  copyFileSync(join(folder, "trust.jks"), join(folder, "jks-named.pem"));
  return { folder, path: (name) => join(folder, name) };
}
