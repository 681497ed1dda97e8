import assert from "node:assert/strict";
import fc from "fast-check";
import { deviceContext } from "../../src/core/context";
import { cleanVersion, parseVersion, toSemver } from "../../src/core/versions";
import { describeSystem } from "../../src/platform/node/operating-system";
import { adopt } from "../support/adopter";
import { scratchFolder } from "../support/cleanup";
import { ofrepServer } from "../support/scripted-services";
import { holds } from "../support/seeded";
import { failWrites, readStored, storedFiles } from "../support/storage";
import { becomes } from "../support/wait";

describe("The device", () => {
  const plist = "<key>ProductVersion</key>\n\t<string>14.5</string>";
  for (const [platform, kernel, file, name, version, type] of [
    ["linux", "6.8.0", 'NAME="Ubuntu"\nVERSION_ID="22.04"', "Ubuntu Linux", "22.4.0", "Linux"],
    [
      "linux",
      "6.1.0",
      'PRETTY_NAME="x"\nNAME="Debian GNU/Linux"\nVERSION_ID="12"',
      "Debian Linux",
      "12.0.0",
      "Linux",
    ],
    ["linux", "6.1.0", "", "Linux", "0.0.0", "Linux"],
    ["darwin", "23.5.0", plist, "macOS", "14.5.0", "MacOS"],
    ["win32", "10.0.19045", "", "Windows", "10.0.19045", "Windows"],
    ["win32", "10.0.22631", "", "Windows", "11.0.22631", "Windows"],
    ["freebsd", "14.1-RELEASE", "", "freebsd", "14.1.0", "Other"],
  ]) {
    it(`describes ${name} ${version}`, () => {
      const probe = { arch: "arm64", platform, kernel: () => kernel, read: () => file };
      assert.deepEqual(describeSystem(probe), { name, version, type, arch: "arm64" });
    });
  }

  it("turns any text into a version that rules can compare", () => {
    const text = fc.string({ unit: fc.constantFrom(..."0019..v-x ") });
    holds(fc.property(text, (given) => Boolean(parseVersion(toSemver(given)))));
  });

  for (const [reported, cleaned] of [
    ["v1.2.3", "1.2.3"],
    ["1.99.02277", "1.99.2277"],
    ["1.70.1.22228", "1.70.1"],
    ["1.99.02277-insider", "1.99.2277-insider"],
    ["2.0.0-rc.1+build.5", "2.0.0-rc.1+build.5"],
    ["0.1.2026122019", "0.1.2026122019"],
    [" 1.90 ", "1.90.0"],
  ]) {
    it(`gives rules ${cleaned} for "${reported}"`, () => {
      const context = deviceContext({
        os: {},
        vscodeVersion: reported,
        extensionVersion: reported,
      });
      assert.deepEqual(
        [context["vscode.version"], context["vscode.extension.version"]],
        [cleaned, cleaned],
      );
    });
  }

  it("cleans whatever an editor reports into a version that rules can compare", () => {
    const text = fc.string({ unit: fc.constantFrom(..."0019..v-x+_ ") });
    holds(fc.property(text, (given) => Boolean(parseVersion(cleanVersion(given)))));
  });

  /** Starts a window on each folder at once. Gives the key and the bucket that each one sent. */
  async function activate(identity, ...folders) {
    const server = await ofrepServer([]);
    const options = { ofrepUrl: server.url, identity };
    const windows = folders.map((storage) => adopt(options, { storage }));
    await becomes(server.polls, folders.length);
    await Promise.all(windows.map(({ close }) => close()));
    const contexts = server.requests.map(({ body }) => JSON.parse(body).context);
    return contexts.map((sent) => ({ key: sent.targetingKey, bucket: sent["rollout.bucket"] }));
  }

  it("has a new key at each activation, which it never stores, and keeps its bucket", async () => {
    const storage = scratchFolder();
    const [first] = await activate("activation", storage);
    const [second] = await activate("activation", storage);
    assert.notEqual(first.key, second.key);
    assert.equal(first.bucket, second.bucket);
    assert.equal(readStored(storage, "install/bucket.json"), `{"format":1,"data":${first.bucket}}`);
    const stored = storedFiles(storage).map((path) => path + readStored(storage, path));
    assert.doesNotMatch(stored.join(), new RegExp(`${first.key}|${second.key}`));
  });

  it("has one key for an install if asked, even when two windows draw it at once", async () => {
    const storage = scratchFolder();
    const [first, second] = await activate("install", storage, storage);
    const [later] = await activate("install", storage);
    const [other] = await activate("install", scratchFolder());
    assert.deepEqual([second, later], [first, first]);
    assert.match(first.key, /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    assert.notEqual(other.key, first.key);
  });

  it("stays put where nothing can be stored, and differs from other such installs", async () => {
    const storage = scratchFolder();
    failWrites(storage, "EROFS");
    assert.deepEqual(await activate("install", storage), await activate("install", storage));
    const folders = Array.from({ length: 40 }, (_, n) => `${storage}/${n}`);
    const others = await activate("install", ...folders);
    assert.ok(new Set(others.map(({ bucket }) => bucket)).size > 15);
  });
});
