import assert from "node:assert/strict";
import fc from "fast-check";
import { deviceContext } from "../../src/core/context";
import { cleanVersion, parseVersion, toSemver } from "../../src/core/versions";
import { identifyDevice } from "../../src/control/device";
import { describeSystem } from "../../src/platform/node/operating-system";
import { memoryDisk } from "../support/disk";
import { holds } from "../support/seeded";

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

  const activate = (disk, keepsKey, seed = "here") =>
    identifyDevice(disk.open(), keepsKey, () => seed);

  it("has a new key at each activation, which it never stores, and keeps its bucket", async () => {
    const disk = memoryDisk();
    const [first, second] = [await activate(disk, false), await activate(disk, false)];
    assert.notEqual(first.key, second.key);
    assert.equal(first.bucket, second.bucket);
    assert.deepEqual(
      [...disk.files],
      [["install/bucket.json", `{"format":1,"data":${first.bucket}}`]],
    );
  });

  it("has one key for an install if asked, even when two windows draw it at once", async () => {
    const disk = memoryDisk();
    const [first, second] = await Promise.all([activate(disk, true), activate(disk, true)]);
    assert.deepEqual([second, await activate(disk, true)], [first, first]);
    assert.match(first.key, /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    assert.notEqual((await activate(memoryDisk(), true)).key, first.key);
  });

  it("stays put where nothing can be stored, and differs from other such installs", async () => {
    const disk = Object.assign(memoryDisk(), { failure: "EROFS" });
    assert.deepEqual(await activate(disk, true), await activate(disk, true));
    const others = await Promise.all(
      Array.from({ length: 300 }, (_, n) => activate(disk, true, `${n}`)),
    );
    assert.ok(new Set(others.map(({ bucket }) => bucket)).size > 80);
  });
});
