import assert from "node:assert/strict";
import { catalog } from "../../src/catalog";
import { lateResolutions, NextStart } from "../../src/control/features/next-start";
import { reasonsOf } from "../../src/control/reasons";
import { defineCatalog } from "../../src/core/definitions";
import { fnv1a } from "../../src/core/hash";
import { labRows } from "../../src/app/features/lab-rows";
import { createFakeSource } from "../../src/sources/fake";
import { controlOver } from "../support/control";
import { memoryDisk } from "../support/disk";

function lab(options = {}, flags = {}) {
  const source = createFakeSource();
  const { control, api, settings } = controlOver(source, options);
  source.set({ "ide.global.enable": true, ...flags });
  const rows = () =>
    labRows(
      options.catalog ?? catalog,
      reasonsOf(control, options.channel ?? "release"),
      settings.choices,
    ).map(({ key, ticked, status }) => `${ticked ? "[x]" : "[ ]"} ${key}: ${status}`);
  return { control, api, settings, rows };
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
      { settings: { features: { evaluationTrace: true } } },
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

  it("shows a choice that waits for a reload, and an allow list", async () => {
    const features = {
      slow: { stage: "release", live: false },
      early: { stage: "off", live: true, enabledOrgIdHashes: [fnv1a("org")] },
    };
    const { control, settings, rows } = lab({ catalog: defineCatalog({ features }) });
    await settings.choose("slow", false);
    control.supply(new Map(), { organization: "org", key: "u" });
    assert.deepEqual(rows(), [
      "[ ] slow: release · your choice · reload to apply",
      "[x] early: off · allow list",
    ]);
  });

  it("applies an account's choice after the reload, and drops it after a sign-out and another", async () => {
    const options = {
      catalog: defineCatalog({ features: { slow: { stage: "preview", live: false } } }),
      settings: { accountFeatures: { "org/u": { slow: true } } },
    };
    const signedIn = { organization: "org", key: "u" };
    const [disk, runs] = [memoryDisk(), []];
    for (const account of [signedIn, signedIn, undefined, undefined]) {
      const storage = disk.open();
      const nextStart = new NextStart(storage.open(lateResolutions));
      await nextStart.loaded;
      const { control, api, rows } = lab({ ...options, nextStart });
      control.supply(new Map(), account);
      runs.push([api.isEnabled("slow"), /reload to apply/.test(rows()[0])]);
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
