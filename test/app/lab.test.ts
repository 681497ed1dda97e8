import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { catalog } from "../../src/catalog";
import { resolveFeature } from "../../src/core/features";
import { defineCatalog } from "../../src/core/definitions";
import { fnv1a } from "../../src/core/hash";
import { titleCase } from "../../src/core/text";
import { labRows } from "../../src/app/features/lab-rows";

/** The Lab's rows. `locked` has the values that features which need a reload started with. */
function lab(options = {}, values = {}) {
  const { catalog: declared = catalog, channel = "release", account, locked = {} } = options;
  const flags = new Map(Object.entries(values).map(([key, value]) => [key, { value }]));
  const choices = { user: {}, accounts: {}, ...options.choices };
  const circumstances = { extensionEnabled: true, channel, flags, choices, account };
  const features = new Map();
  for (const [key, feature] of Object.entries(declared.features)) {
    const now = resolveFeature(key, feature, circumstances);
    features.set(key, locked[key] ? { ...locked[key], afterReload: now } : now);
  }
  return labRows(declared, { state: "enabled", channel, features, user: account }, choices).map(
    ({ key, ticked, status }) => `${ticked ? "[x]" : "[ ]"} ${key}: ${status}`,
  );
}

describe("The Lab", () => {
  it("lists the preview and release features", () => {
    assert.deepEqual(lab(), [
      "[x] statusBar: release · default",
      "[ ] topicBrowser: preview · default",
      "[ ] recordViewer: preview · default",
    ]);
  });

  it("lacks no feature that the manual names, unless the manual gives its stage there", () => {
    const pages = readdirSync("docs").filter((name) => name.endsWith(".md"));
    const paragraphs = ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap((path) =>
      readFileSync(path, "utf8").split("\n"),
    );
    const listed = lab().join();
    for (const [key, { stage }] of Object.entries(catalog.features)) {
      if (listed.includes(key)) continue;
      const mentions = paragraphs.filter((paragraph) => paragraph.includes(titleCase(key)));
      assert.deepEqual(
        mentions.filter((paragraph) => !paragraph.includes(stage)),
        [],
      );
    }
  });

  it("lists another if it is on, or has a saved choice", () => {
    const rows = lab(
      { choices: { user: { evaluationTrace: true } } },
      { "ide.feature.subjectBrowser": true },
    );
    assert.deepEqual(rows.slice(3), [
      "[x] subjectBrowser: dogfood · rolled out",
      "[ ] evaluationTrace: debug · blocked by the publisher",
    ]);
  });

  it("lists all in a debug build", () => {
    assert.equal(lab({ channel: "debug" }).length, 5);
  });

  it("shows a choice that waits for a reload, and an allow list", () => {
    const features = {
      slow: { stage: "release", live: false },
      early: { stage: "off", live: true, enabledOrgIdHashes: [fnv1a("org")] },
    };
    const rows = lab({
      catalog: defineCatalog({ features }),
      choices: { user: { slow: false } },
      account: { organization: "org", key: "u" },
      locked: { slow: { enabled: true, source: "stage" } },
    });
    assert.deepEqual(rows, [
      "[ ] slow: release · your choice · reload to apply",
      "[x] early: off · allow list",
    ]);
  });
});
