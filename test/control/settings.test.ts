import assert from "node:assert/strict";
import sinon from "sinon";
import { secondProject } from "../../src/app/environment";
import { ChoiceWriter } from "../../src/app/features/choice-writer";
import { catalog } from "../../src/catalog";
import { chooseFlagService, serviceSettings } from "../../src/control/settings/flag-service";
import { Settings } from "../../src/control/settings/settings";
import { memorySettings } from "../../src/control/settings/settings-store";
import { recordingLog } from "../support/log";

function open(initial) {
  const log = recordingLog();
  const store = memorySettings(initial);
  const settings = new Settings(store, catalog, log, serviceSettings(true));
  return { log, store, settings, writer: new ChoiceWriter(store, catalog) };
}

describe("Settings", () => {
  for (const [features, named] of [
    [{ topicBrowser: "true" }, /features\.topicBrowser .* "true" is not true or false/],
    [{ topicBrowsr: true }, /features\.topicBrowsr .* not a feature/],
    [["topicBrowser"], /features is ignored: .* not an object/],
  ]) {
    it(`gives the default for ${JSON.stringify(features)}, logs it once and rewrites nothing`, async () => {
      const { settings, store, log } = open({ features });
      await store.write("launchDarkly.baseUrl", "https://example.com");
      assert.deepEqual(settings.choices.user, {});
      assert.equal(log.problems.length, 1);
      assert.match(log.problems[0], named);
      assert.equal(store.read("features").user, features);
    });
  }

  it("loses neither of two quick choices, nor a key that it does not know", async () => {
    const { writer, store } = open({ features: { fromTheFuture: true } });
    await Promise.all([writer.choose("statusBar", false), writer.choose("topicBrowser", true)]);
    assert.deepEqual(store.read("features").user, {
      fromTheFuture: true,
      statusBar: false,
      topicBrowser: true,
    });
  });

  it("refuses to write over a value that is not an object", async () => {
    const { writer, store } = open({ features: "topicBrowser" });
    await assert.rejects(
      writer.choose("statusBar", false),
      /features is "topicBrowser", not an object/,
    );
    assert.equal(store.read("features").user, "topicBrowser");
  });

  it("resets the choices of the user and of every account, and nothing else", async () => {
    const { writer, store } = open({
      features: { statusBar: false, fromTheFuture: true },
      accountFeatures: { "o/u": { topicBrowser: true } },
      experimentalFeatureFlags: ["FlagHover"],
    });
    await writer.reset();
    const left = ["features", "accountFeatures", "experimentalFeatureFlags"].map(
      (key) => store.read(key).user,
    );
    assert.deepEqual(left, [{ fromTheFuture: true }, undefined, ["FlagHover"]]);
  });

  it("fires only for a real change", async () => {
    const { settings, store } = open({ features: { statusBar: false } });
    const listener = sinon.spy();
    settings.onDidChange(listener);
    await store.write("features", { statusBar: false });
    await store.write("features", { statusBar: true });
    sinon.assert.calledOnce(listener);
  });
});

describe("Choosing the flag service", () => {
  const built = { clientSideId: "built", baseUrl: "https://built.example.com" };

  function choose(settings, forced = {}, options = built) {
    const choice = chooseFlagService(forced, open(settings).settings.get("addresses"), options);
    return JSON.parse(JSON.stringify(choice));
  }

  it("prefers the environment to the settings, and the settings to the build", () => {
    const set = { "launchDarkly.clientSideId": " set " };
    assert.deepEqual(choose(set, { clientSideId: "forced" }), {
      wanted: "forced",
      service: { clientSideId: "forced", baseUrl: "https://built.example.com" },
    });
    assert.equal(choose(set).service.clientSideId, "set");
  });

  it("uses no service at all if the base URL is bad", () => {
    const { problem, ...choice } = choose({ "launchDarkly.baseUrl": "relay.example.com" });
    assert.match(problem, /launchDarkly\.baseUrl must start with http/);
    assert.deepEqual(choice, { wanted: "built", service: {} });
    assert.equal(
      secondProject({ forced: "cloud" }, { addresses: {}, problem, memoryOf: assert.fail }),
      undefined,
    );
  });

  it("keeps the kill switch's project if only the second ID is bad", () => {
    const [addresses, log] = [{ "launchDarkly.ccloudClientSideId": "a b" }, recordingLog()];
    assert.equal(secondProject({}, { addresses, memoryOf: assert.fail }, log), undefined);
    assert.match(log.problems[0], /^launchDarkly\.ccloudClientSideId must be/);
    assert.equal(chooseFlagService({}, addresses, built).service.clientSideId, "built");
  });

  it("refuses a secret SDK key, and does not repeat it", () => {
    const clientSideId = "sdk-00000000-0000-4000-8000-000000000000";
    const { problem } = choose({}, { clientSideId }, {});
    assert.match(problem, /secret LaunchDarkly key/);
    assert.ok(!problem.includes(clientSideId));
  });

  it("lets a setting move the rules file, and none lead round its key", () => {
    const signed = { rulesUrl: "https://example.com/rules.json", publicKeys: ["key"] };
    const rulesUrl = "http://localhost:8765/rules.json";
    assert.deepEqual(choose({ rulesUrl }, {}, signed).service, { ...signed, rulesUrl });
    assert.deepEqual(choose({ "launchDarkly.clientSideId": "set" }, {}, signed).service, signed);
  });

  it("keeps a rules file if only LaunchDarkly's base URL is bad", () => {
    const options = { rulesUrl: "https://example.com/rules.json" };
    const { service, problem } = choose({ "launchDarkly.baseUrl": "localhost:8765" }, {}, options);
    assert.deepEqual(service, options);
    assert.match(problem, /baseUrl must start with http.*is ignored/);
  });

  it("takes a rules file over http from loopback alone", () => {
    const { problem, service } = choose({}, {}, { rulesUrl: "http://example.com/rules.json" });
    assert.deepEqual(
      [problem, service],
      ["No flag service is used. rulesUrl must be https, or http on loopback.", {}],
    );
  });
});
