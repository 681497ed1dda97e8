import assert from "node:assert/strict";
import { join } from "node:path";
import { bundle } from "../../esbuild.mjs";
import { cache } from "../support/cleanup";
import { flagService } from "../support/flag-service";
import { httpServer } from "../support/servers";
import { launchers } from "./launchers";

const launcher = process.env.TEST_HOST ?? (process.platform === "linux" ? "served" : "desktop");

describe(`The extension host (${launcher})`, () => {
  it("passes its suite", async function () {
    // The first run installs VS Code.
    this.timeout(15 * 60_000);
    assert.ok(launcher in launchers, "TEST_HOST must be served or desktop.");
    const outfile = join(cache, "host-suite.cjs");
    const entryPoints = [join(__dirname, "suite.ts")];
    await bundle({ entryPoints, outfile, external: ["mocha"], supported: {} });

    const flags = await flagService({ "ide.global.enable": true });
    let results = [];
    const listener = await httpServer(async ({ url, body }, response) => {
      if (url === "/results") results = JSON.parse(body);
      else await flags.set(JSON.parse(body));
      response.end();
    });
    const env = { ...flags.env, TEST_LAUNCHER_URL: listener.url };
    await launchers[launcher](outfile, env, {
      "signalbox.experimentalFeatureFlags": ["FlagHover"],
    });

    for (const { title, error } of results) console.log(`      ${error ? "✖" : "✔"} ${title}`);
    assert.deepEqual(
      results.filter(({ error }) => error),
      [],
    );
    assert.ok(results.length > 0, "No test ran.");
  });
});
