import assert from "node:assert/strict";
import { join } from "node:path";
import { launchers } from "../host/launchers";
import { bundleSource, fixture, observer, shapesManifest } from "./fixtures";

describe("An author's tests of their guarded extension, in a real test host,", () => {
  it("can start it disabled, revive it and kill it", async () => {
    const heard = await observer();
    const folder = await fixture("shapes", "node", heard.url, shapesManifest);
    const suite = join(folder, "suite.js");
    await bundleSource("host-suite.mjs", suite, { platform: "node" });
    await launchers.served(suite, {}, {}, folder);
    assert.equal(heard.count("shapes deactivated"), 1);
  });
});
