import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import checkedIn from "../../docs/openapi.json";
import lock from "../../package-lock.json";
import manifest from "../../package.json";
import { featureSetting } from "../../scripts/feature-setting";
import { openApiDocument } from "../../scripts/openapi";
import { routeSchemas } from "../../scripts/route-schemas";
import { CCLOUD_ID_SETTING } from "../../src/app/environment";
import { catalog, connectionGates } from "../../src/catalog";
import { serviceSettings } from "../../src/control/settings/flag-service";
import { readSettings } from "../../src/control/settings/setting-values";
import { memorySettings } from "../../src/control/settings/settings-store";
import { routes } from "../../src/protocol/routes";

const { properties } = manifest.contributes.configuration;
const plain = (value) => JSON.parse(JSON.stringify(value));

describe("Generated files (run `npm run generate` to mend them)", () => {
  it("has the catalog's features in the manifest", () => {
    assert.deepEqual(properties["signalbox.features"], featureSetting());
  });

  it("has the routes in the OpenAPI document", () => {
    assert.deepEqual(checkedIn, plain(openApiDocument()));
    const bodies = (table, field) =>
      Object.entries(table).map(([id, route]) => [id, field in route]);
    assert.deepEqual(bodies(routeSchemas, "body"), bodies(routes, "hasBody"));
  });
});

describe("The manifest", () => {
  it("declares every setting but the toggles, and none that a workspace could set", () => {
    const addressKeys = [...serviceSettings(true), CCLOUD_ID_SETTING];
    const { addresses, ...others } = readSettings(
      memorySettings(),
      catalog,
      addressKeys,
      assert.fail,
    );
    const read = Object.keys({ ...others, ...addresses }).map((key) => `signalbox.${key}`);
    assert.deepEqual(
      Object.keys(properties).sort(),
      read.filter((key) => key !== "signalbox.experimentalFeatureFlags").sort(),
    );
    for (const { scope } of Object.values(properties))
      assert.match(scope, /^(application|machine)$/);
  });

  it("offers a package's Settings editor the features of its channel, with its defaults", () => {
    assert.deepEqual(featureSetting("release").default, {
      statusBar: true,
      topicBrowser: false,
      recordViewer: false,
    });
    assert.deepEqual(featureSetting("dogfood").default, {
      statusBar: true,
      topicBrowser: true,
      recordViewer: true,
      subjectBrowser: true,
    });
  });

  it("names only features that exist in its when clauses", () => {
    const named = JSON.stringify(manifest.contributes).match(/(?<=signalbox\.feature\.)\w+/g);
    assert.deepEqual(
      named.filter((key) => !(key in catalog.features)),
      [],
    );
  });

  it("has nothing for a user to install, and a lock file that names no registry", () => {
    assert.equal(manifest.dependencies, undefined);
    assert.deepEqual(
      Object.values(lock.packages).filter(({ resolved }) => resolved),
      [],
    );
  });
});

describe("The changelog", () => {
  it("names this version", () => {
    assert.ok(readFileSync("CHANGELOG.md", "utf8").includes(`## ${manifest.version}`));
  });
});

describe("The catalog", () => {
  it("lists nobody", () => {
    assert.doesNotMatch(JSON.stringify(catalog.features), /Hashes":\["/);
  });

  it("gates the sidecar only by live features, since the sidecar knows of no reload", () => {
    for (const key of [
      "topicBrowser",
      "recordViewer",
      "subjectBrowser",
      ...Object.values(connectionGates),
    ]) {
      assert.equal(catalog.features[key].live, true, key);
    }
  });
});

describe("Signalbox's own features", () => {
  it("are all live, since an account's choice arrives only after the start", () => {
    const needingReload = Object.values(catalog.features).filter(({ live }) => !live);
    assert.deepEqual(needingReload, []);
  });
});
