import assert from "node:assert/strict";
import { rulesFileText } from "../../src/cli/flag-file/rules-file";
import { accepted, published, valuesOf } from "./plain-file";
import { onDevice, onVersion, ruled } from "./project";

const messages = ({ notices }) => notices.map(({ message }) => message);
const keys = Array.from({ length: 4000 }, (_, n) => `install-${n}`);

describe("The plain sections", () => {
  it("take a version as it was typed, and not as a number", async () => {
    const rules = await published("_old: &old 2.0\ndisable:\n  - versions: [1.10, *old]");
    const disabled = ["1.1.0", "1.10.3", "2.0.9", "2.1.0"].map(
      (version) => !valuesOf(rules, version).isEnabled,
    );
    assert.deepEqual(disabled, [false, true, true, false]);
  });

  it("give a kill its reason and its buttons, and the version gone back to the fix", async () => {
    const entry = { versions: "1.4.0", message: "Bad.", goBackTo: "v1.3.9", fixedIn: "1.4.1" };
    const rules = await published({ disable: [entry] });
    assert.deepEqual(valuesOf(rules, "1.4.0").notices, [
      { message: "Bad.", fixedIn: "1.4.1", goBackTo: "1.3.9", disables: true },
    ]);
    assert.deepEqual(valuesOf(rules, "1.3.9").notices, [
      { message: "Version 1.4.1 fixes the problem in 1.4.0.", type: "info", fixedIn: "1.4.1" },
    ]);
    assert.deepEqual(valuesOf(rules, "1.3.8").notices, []);
  });

  it("keep a notice that is only for those who went back out of the shared flag", async () => {
    const rules = await published({ disable: [{ versions: "1.4.0", fixedIn: "1.4.1" }] });
    const { shared, notices } = valuesOf(rules, "1.2.0");
    assert.deepEqual([shared.get("ide.global.notices"), notices[0].afterGoingBack], [[], true]);
    assert.deepEqual(valuesOf(rules, "1.4.1").notices, []);
  });

  it("apply every entry that matches, and give an older install the reason first", async () => {
    const rules = await published({
      notices: [{ message: "One." }, { message: "Two." }],
      deprecate: [{ versions: "<2", message: "Old." }],
      disable: [
        { versions: "1.4.0", message: "Bad." },
        { versions: "1.3.0", message: "Mended.", lifted: true },
      ],
    });
    const bad = valuesOf(rules, "1.4.0");
    assert.deepEqual(messages(bad), ["Bad.", "Old.", "One.", "Two."]);
    assert.deepEqual(messages({ notices: bad.shared.get("ide.global.notices") }), ["Bad."]);
    const mended = valuesOf(rules, "1.3.0");
    assert.deepEqual([mended.isEnabled, messages(mended)], [true, ["Old.", "One.", "Two."]]);
  });

  it("begin at from, end at until, and turn a deprecation into a kill at disableOn", async () => {
    const rules = await published(`
      deprecate: [{ versions: <2, message: Old., disableOn: 2027-01-31 }]
      notices: [{ message: Down., from: 2027-01-05T10:00+01:00, until: 2027-01-05 10:00:00Z }]`);
    const at = (time, offset = 0) => {
      const state = valuesOf(rules, "1.0.0", { now: Date.parse(time) + offset });
      return [
        state.isEnabled,
        ...state.notices.map(({ type, disables }) => type ?? disables ?? "notice"),
      ];
    };
    assert.deepEqual(at("2027-01-05T09:00Z", -1), [true, "deprecation"]);
    assert.deepEqual(at("2027-01-05T09:00Z"), [true, "deprecation", "notice"]);
    assert.deepEqual(at("2027-01-05T10:00Z"), [true, "deprecation"]);
    assert.deepEqual(at("2027-01-31", -1), [true, "deprecation"]);
    assert.deepEqual(at("2027-01-31"), [false, true]);
  });

  for (const [when, attribute, matching, other] of [
    ["os: [windows, MACOS]", "os.type", "MacOS", "Linux"],
    ["language: pt-BR", "vscode.language", "pt-br", "pt"],
    ["remote: WSL", "vscode.remote", "wsl", "none"],
    ["app: vscodium", "vscode.app", "VSCodium", "Cursor"],
    ["channel: preview", "vscode.extension.channel", "preview", "release"],
    ["vscode: <1.101", "vscode.version", "1.100.3", "1.101.0-insider"],
    ["vscode: <1.101.0", "vscode.version", "1.100.0-insider", "1.101.0-insider"],
    ["vscode: 1.101.0-insider", "vscode.version", "1.101.0", "1.101.1-insider"],
    ["os.arch: arm64", "os.arch", "arm64", "x64"],
    ["rollout.bucket: [7, 8]", "rollout.bucket", 7, 9],
    ["seats: 2", "seats", 2, 3],
    ["seats: 2", "seats", "2", "3"],
    ["isTrial: true", "isTrial", true, false],
  ]) {
    it(`match ${JSON.stringify(matching)} and not ${other} when ${when}`, async () => {
      const rules = await published(`disable: [{ versions: 1.4.0, when: { ${when} } }]`);
      const isEnabled = (value) => valuesOf(rules, "1.4.0", { [attribute]: value }).isEnabled;
      assert.deepEqual([isEnabled(matching), isEnabled(other)], [false, true]);
    });
  }

  it("draw each feature's share by itself, and only add installs when it rises", async () => {
    async function having(features, key) {
      const rules = await published({ features });
      const values = keys.map((install) =>
        valuesOf(rules, "1.0.0", { key: install }).values.get(key),
      );
      assert.ok(values.every((value) => value === true || value === null));
      return keys.filter((_, at) => values[at]);
    }
    const few = await having({ fresh: "0.5%" }, "ide.feature.fresh");
    const tenth = await having({ fresh: "10%" }, "ide.feature.fresh");
    const another = await having({ renamed: "10%" }, "hello.old-name");
    assert.ok(Math.abs(few.length - 20) < 12 && Math.abs(tenth.length - 400) < 60);
    assert.ok(few.every((key) => tenth.includes(key)));
    assert.ok(another.length > 340 && another.filter((key) => tenth.includes(key)).length < 80);
    assert.equal((await having({ fresh: "0%" }, "ide.feature.fresh")).length, 0);
    assert.equal((await having({ fresh: "100%" }, "ide.feature.fresh")).length, keys.length);
  });

  it("let a feature's first matching line decide, for older installs too", async () => {
    const rules = await published({
      features: {
        a: "blocked",
        b: [{ versions: "1.4.1", is: "on" }, { versions: "1.4", is: "blocked" }, "off"],
        c: [{ when: { os: "Windows" }, is: "blocked" }],
      },
      flagValues: { "ide.features.blocked": ["d"] },
    });
    for (const [version, system, blocked, forOlder, b] of [
      ["1.4.0", "Linux", "abd", "abd", false],
      ["1.4.1", "Linux", "ad", "ad", true],
      ["1.4.1", "Windows", "acd", "acd", true],
      ["1.4.0", "Windows", "abcd", "abd", false],
      ["1.5.0", "Linux", "ad", "ad", false],
    ]) {
      const got = valuesOf(rules, version, { "os.type": system });
      const older = got.shared.get("ide.features.blocked").toSorted().join("");
      assert.deepEqual(
        [got.blocked.join(""), older, got.values.get("ide.feature.b")],
        [blocked, forOlder, b],
      );
    }
  });

  it("give a file that grows in line with their entries", () => {
    function size(amount) {
      const many = (entry) => Array.from({ length: amount }, (_, n) => entry(`1.${n}.0`, n));
      const { rules } = accepted({
        disable: many((versions) => ({ versions, message: versions, fixedIn: "2.0.0" })),
        notices: many((message) => ({ message, from: "2027-01-01" })),
        features: { a: many((versions, n) => ({ versions, is: n % 2 ? "blocked" : "5%" })) },
      });
      return rulesFileText(rules, 1, []).length;
    }
    assert.ok(size(300) < 11 * size(30));
  });

  describe("beside a flag with the same key", () => {
    const disable = [{ versions: "1.4.0", message: "Bad." }];
    const targeted = { contextKind: "device", variation: 1, values: ["k"] };
    for (const [name, flag, otherwise] of [
      ["rules", ruled([false, true], onVersion("semVerGreaterThan", "1.0.0")), true],
      ["targets", { variations: [false, true], contextTargets: [targeted] }, true],
      ["being off", { on: false, offVariation: 1, variations: [false, true] }, true],
      ["kill", ruled([true, false], onVersion("in", "1.5.0")), false],
    ]) {
      it(`come before its ${name}, which still count for other versions`, async () => {
        const rules = await published({ disable, flags: { "ide.global.enable": flag } });
        assert.deepEqual(
          [valuesOf(rules, "1.4.0").isEnabled, valuesOf(rules, "1.5.0").isEnabled],
          [false, otherwise],
        );
      });
    }

    it("hide none of its notices", async () => {
      const notices = ruled([[], [{ message: "Linux." }]], onDevice("os.type", "in", "Linux"));
      const rules = await published({ disable, flags: { "ide.global.notices": notices } });
      assert.deepEqual(messages(valuesOf(rules, "1.4.0")), ["Bad.", "Linux."]);
      assert.deepEqual(messages(valuesOf(rules, "1.5.0")), ["Linux."]);
    });

    it("do not widen its percentage", async () => {
      const variations = [
        { variation: 1, weight: 10_000 },
        { variation: 0, weight: 90_000 },
      ];
      const flag = {
        variations: [[], ["b"]],
        fallthrough: { rollout: { contextKind: "device", variations } },
      };
      const rules = await published({
        features: { a: "blocked" },
        flags: { "ide.features.blocked": flag },
      });
      const blocked = keys.filter((key) => valuesOf(rules, "1.0.0", { key }).blocked.includes("b"));
      assert.ok(Math.abs(blocked.length - 400) < 60);
    });
  });
});
