// What 0.1.0 and 0.2.0 offered by name. A later release may add to these lists, and may take nothing away.
import assert from "node:assert/strict";
import manifest from "../../package.json";
import { catalog } from "../../src/catalog";
import { routes } from "../../src/protocol/routes";
import { sidecarVariables } from "../../src/protocol/sidecar-process";
import { signalbox } from "../support/command";

function stillHas(offered, released) {
  const names = released.trim().split(/\s*[,\n]\s*/);
  assert.deepEqual(
    names.filter((name) => !offered.includes(name)),
    [],
  );
}

describe("What is released by name", () => {
  for (const [usage, options] of Object.entries({
    "demo [file]": "--browser, --port <port>, --cache <folder>",
    "serve [file]": "--port <port>, --key <source>, --catalog <file>, --no-catalog",
    "explain <versions...>": `--file <file>, --client-side-id <id>, --base-url <url>
      --vscode-version <version>, --bucket <0-99>, --json, --at <time>
      --attribute <name=value>, --channel <channel>, --catalog <file>, --no-catalog`,
    "sidecar [arguments...]": "--help",
    "hash <text>": "--help",
    flags: "--json, --catalog <file>",
    "publish [file]": `--out <file>, --key <source>, --sequence <n|next>, --disable-everyone
      --catalog <file>, --no-catalog`,
    keygen: "--out <file>",
    init: "--prefix <prefix>",
  })) {
    it(`has signalbox ${usage}, with its options`, async () => {
      const { stdout } = await signalbox([usage.split(" ")[0], "--help"]);
      assert.equal(/^Usage: signalbox (.*)/.exec(stdout)[1].replace(" [options]", ""), usage);
      stillHas(stdout.match(/--[\w-]+( <.*?>)?/g), options);
    });
  }

  it("has the manifest's commands, views and settings", () => {
    const { commands, views, configuration } = manifest.contributes;
    const bare = (names) => names.map((name) => name.replace(/^signalbox\./, ""));
    assert.equal(`${manifest.publisher}.${manifest.name}`, "signalbox.signalbox");
    stillHas(
      bare(commands.map(({ command }) => command)),
      `refreshFlags, showNotices, showLog, restartSidecar, copyDiagnostics, resetFeatures
      addConnection, editConnection, testConnection, deleteConnection, copyClientProperties
      browseTopics, browseSubjects, openSchema`,
    );
    stillHas(bare(views.signalbox.map(({ id }) => id)), "connections, lab, flags");
    stillHas(
      bare(Object.entries(configuration.properties).map(([key, { type }]) => `${key} ${type}`)),
      `features object, accountFeatures object, launchDarkly.clientSideId string
      launchDarkly.ccloudClientSideId string, launchDarkly.baseUrl string
      remoteFlags boolean, rulesUrl string`,
    );
  });

  it("has the package's entry points, for Node and for the web, and its command", () => {
    stillHas(Object.keys(manifest.exports), "., ./testing, ./package.json");
    stillHas(JSON.stringify(manifest.exports["."]).match(/\w+(?=":)/g), "types, browser, default");
    stillHas(Object.keys(manifest.bin), "signalbox");
  });

  it("has the catalog's flags, features and toggle", () => {
    stillHas(
      Object.keys({ ...catalog.flags, ...catalog.features, ...catalog.toggles }),
      `ide.global.enable, ide.global.notices, ide.segment.enable, ide.features.blocked
      ide.ccloud.enable, statusBar, topicBrowser, subjectBrowser, evaluationTrace, FlagHover`,
    );
  });

  it("has the sidecar's routes and variables", () => {
    stillHas(
      Object.values(routes).map(({ method, path }) => `${method} ${path}`),
      `GET /health/live, GET /version, GET /events
      GET /feature-flags, GET /feature-flags/:id/value, POST /feature-flags/refresh
      PUT /feature-flags/fallback
      GET /features, PUT /features/overrides, DELETE /features/overrides
      GET /connections, POST /connections, GET /connections/:id, PUT /connections/:id
      PATCH /connections/:id, DELETE /connections/:id, POST /connections/:id/check
      GET /connections/:id/client-config, GET /connections/:id/topics
      GET /connections/:id/subjects
      GET /health, GET /health/ready, GET /health/started, GET /preferences, PUT /preferences
      POST /connections/import, POST /graphql, GET /subjects*, GET /schemas*
      GET /kafka/v3/clusters/:id, GET /kafka/v3/clusters/:id/topics
      GET /kafka/v3/clusters/:id/topics/:name, GET /kafka/v3/clusters/:id/topics/:name/partitions`,
    );
    stillHas(
      Object.keys(sidecarVariables),
      `VSCODE_VERSION, VSCODE_EXTENSION_VERSION, SIGNALBOX_LD_CLIENT_ID
      SIGNALBOX_LD_CCLOUD_CLIENT_ID, SIGNALBOX_LD_BASE_URL, SIGNALBOX_POLL_SECONDS
      SIGNALBOX_CHECK_SECONDS, SIGNALBOX_CCLOUD_URL, SIGNALBOX_CHANNEL, SIGNALBOX_DEVICE_KEY
      SIGNALBOX_ROLLOUT_BUCKET, SIGNALBOX_RULES_URL, SIGNALBOX_RULES_KEY, SIGNALBOX_OFREP_URL
      SIGNALBOX_VSCODE_APP, SIGNALBOX_VSCODE_REMOTE, SIGNALBOX_VSCODE_LANGUAGE`,
    );
  });
});
