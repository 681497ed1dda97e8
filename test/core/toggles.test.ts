import assert from "node:assert/strict";
import { ActiveFeatureKeys, catalog } from "../../src/catalog";
import { FeatureToggle } from "../../src/core/toggles";
import { Settings } from "../../src/control/settings/settings";
import { memorySettings } from "../../src/control/settings/settings-store";
import { recordingLog } from "../support/log";

function toggles(setting, keys = { Alpha: "Alpha", Beta: "Beta" }) {
  const log = recordingLog();
  const store = memorySettings({ experimentalFeatureFlags: setting });
  const settings = new Settings(store, catalog, log);
  return { toggle: new FeatureToggle(settings, keys, log), log, store, settings };
}

describe("FeatureToggle", () => {
  it("is true for a key that is declared and set", () => {
    assert.equal(toggles(["Alpha"]).toggle.isFeatureActive("Alpha"), true);
  });

  it("is false for a key that is set but not declared, and names it in the log", () => {
    const { toggle, log } = toggles(["Gamma", "toString"]);
    assert.equal(toggle.isFeatureActive("Gamma"), false);
    assert.equal(toggle.isFeatureActive("toString"), false);
    assert.match(log.problems[0], /"Gamma" is not a toggle/);
  });

  it("is false for a key that is declared but not set", () => {
    assert.equal(toggles(["Alpha"]).toggle.isFeatureActive("Beta"), false);
    assert.equal(toggles(undefined).toggle.isFeatureActive("Alpha"), false);
  });

  it("takes five keys, and throws for six", () => {
    const keys = (names) => Object.fromEntries([...names].map((name) => [name, name]));
    assert.equal(toggles(["E"], keys("ABCDE")).toggle.isFeatureActive("E"), true);
    assert.throws(() => toggles([], keys("ABCDEF")), /At most 5 .* there are 6/);
  });

  for (const [key, value] of Object.entries(ActiveFeatureKeys)) {
    it(`can turn on ${key}, whose value is its name`, () => {
      assert.equal(value, key);
      assert.equal(toggles([key], ActiveFeatureKeys).toggle.isFeatureActive(value), true);
    });
  }

  it("keeps its values when the setting changes, until it is built again", async () => {
    const { toggle, store, settings, log } = toggles(["Alpha"]);
    await store.write("experimentalFeatureFlags", ["Beta"]);
    const next = new FeatureToggle(settings, { Alpha: "Alpha", Beta: "Beta" }, log);
    const active = (one) => ["Alpha", "Beta"].filter((key) => one.isFeatureActive(key));
    assert.deepEqual([active(toggle), active(next)], [["Alpha"], ["Beta"]]);
  });

  for (const setting of ["Alpha", " alpha ", "BETA, alpha,", ["beta", " ALPHA"], ["Beta,Alpha"]]) {
    it(`reads ${JSON.stringify(setting)}`, () => {
      const { toggle, log } = toggles(setting);
      assert.deepEqual([toggle.isFeatureActive("Alpha"), log.problems], [true, []]);
    });
  }

  for (const setting of [true, 7, null, { Alpha: true }]) {
    it(`ignores ${JSON.stringify(setting)} with one log line, and leaves it in the settings`, () => {
      const { toggle, log, store } = toggles(setting);
      assert.equal(toggle.isFeatureActive("Alpha"), false);
      assert.equal(log.problems.length, 1);
      assert.ok(log.problems[0].includes(JSON.stringify(setting)));
      assert.equal(store.read("experimentalFeatureFlags").user, setting);
    });
  }
});
