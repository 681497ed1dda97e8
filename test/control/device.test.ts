import assert from "node:assert/strict";
import fc from "fast-check";
import { deviceContext } from "../../src/core/context";
import { isComparableVersion, toSemver } from "../../src/core/versions";
import { describeDevice } from "../../src/control/device";
import { MemoryRecords } from "../../src/platform/records";
import { describeSystem } from "../../src/platform/node/operating-system";
import { recordingLog } from "../support/log";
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
    it(`describes ${name} ${version}`, async () => {
      const probe = { platform, kernel: () => kernel, read: async () => file };
      assert.deepEqual(await describeSystem(probe), { name, version, type });
    });
  }

  it("turns any text into a version that rules can compare", () => {
    const text = fc.string({ unit: fc.constantFrom(..."0019..v-x ") });
    holds(fc.property(text, (given) => isComparableVersion(toSemver(given))));
  });

  it("has a new key at each activation, and keeps its bucket", async () => {
    const install = new MemoryRecords();
    const activate = () => describeDevice({ extensionVersion: "v1.2.3" }, install, recordingLog());
    const [first, second] = [deviceContext(await activate()), deviceContext(await activate())];
    assert.notEqual(first.key, second.key);
    assert.equal(first["rollout.bucket"], second["rollout.bucket"]);
    assert.deepEqual([...install.entries], [["bucket", first["rollout.bucket"]]]);
    assert.equal(first["vscode.extension.version"], "1.2.3");
  });
});
