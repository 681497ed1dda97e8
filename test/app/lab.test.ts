import assert from "node:assert/strict";
import { catalog } from "../../src/catalog";
import { Features } from "../../src/control/features/features";
import { lateResolutions, NextStart } from "../../src/control/features/next-start";
import { defineCatalog } from "../../src/core/definitions";
import { fnv1a } from "../../src/core/hash";
import { labRows } from "../../src/app/features/lab-rows";
import { memoryDisk } from "../support/disk";

/** The Lab of a window that has started. `learn` gives it a new choice, or a sign-in. */
function lab(options = {}, values = {}) {
  const { catalog: declared = catalog, channel = "release", nextStart } = options;
  const features = new Features(declared, nextStart);
  const flags = new Map(Object.entries(values).map(([key, value]) => [key, { value }]));
  const choices = { user: {}, accounts: {}, ...options.choices };
  const known = { extensionEnabled: true, channel, flags, choices };
  features.update(known, false);

  function rows() {
    const reasons = { state: "enabled", channel, features: features.states, user: known.account };
    return labRows(declared, reasons, known.choices).map(
      ({ key, ticked, status }) => `${ticked ? "[x]" : "[ ]"} ${key}: ${status}`,
    );
  }
  const learn = (news) => features.update(Object.assign(known, news), true);
  return { features, rows, learn };
}

describe("The Lab", () => {
  it("lists the preview and release features", () => {
    assert.deepEqual(lab().rows(), [
      "[x] statusBar: release · default",
      "[ ] topicBrowser: preview · default",
    ]);
  });

  it("lists another if it is on, or has a saved choice", () => {
    const { rows } = lab(
      { choices: { user: { evaluationTrace: true } } },
      { "ide.feature.subjectBrowser": true },
    );
    assert.deepEqual(rows().slice(2), [
      "[x] subjectBrowser: dogfood · rolled out",
      "[ ] evaluationTrace: debug · blocked",
    ]);
  });

  it("lists all in a debug build", () => {
    assert.equal(lab({ channel: "debug" }).rows().length, 4);
  });

  it("shows a choice that waits for a reload, and an allow list", () => {
    const features = {
      slow: { stage: "release", live: false },
      early: { stage: "off", live: true, enabledOrgIdHashes: [fnv1a("org")] },
    };
    const { learn, rows } = lab({ catalog: defineCatalog({ features }) });
    learn({ choices: { user: { slow: false }, accounts: {} } });
    learn({ account: { organization: "org", key: "u" } });
    assert.deepEqual(rows(), [
      "[ ] slow: release · your choice · reload to apply",
      "[x] early: off · allow list",
    ]);
  });

  it("applies an account's choice after the reload, and drops it after a sign-out and another", async () => {
    const options = {
      catalog: defineCatalog({ features: { slow: { stage: "preview", live: false } } }),
      choices: { accounts: { "org/u": { slow: true } } },
    };
    const signedIn = { organization: "org", key: "u" };
    const disk = memoryDisk();
    const runs = [];
    for (const account of [signedIn, signedIn, undefined, undefined]) {
      const storage = disk.open();
      const nextStart = new NextStart(storage.open(lateResolutions));
      await nextStart.loaded;
      const { features, learn, rows } = lab({ ...options, nextStart });
      learn({ account });
      runs.push([features.isEnabled("slow"), /reload to apply/.test(rows()[0])]);
      await storage.dispose();
    }
    assert.deepEqual(runs, [
      [false, true],
      [true, false],
      [true, true],
      [false, false],
    ]);
  });
});
