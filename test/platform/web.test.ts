import assert from "node:assert/strict";
import { join } from "node:path";
import sinon from "sinon";
import { sendByFetch } from "../../src/platform/web/send";
import { root } from "../support/cleanup";
import { standInEditor } from "../support/stand-in-editor";

describe("A poll for a rules file, in a browser,", () => {
  async function optionsFor(request) {
    const fetch = sinon.stub(globalThis, "fetch").resolves(new Response("{}"));
    await sendByFetch({ url: "https://host.invalid/rules.json", ...request });
    return fetch.firstCall.args[1];
  }

  it("has no header that needs a preflight, and has the browser revalidate", async () => {
    const validators = { "if-none-match": '"a"', "if-modified-since": "Tue, 01 Jan 1980" };
    const { headers, cache } = await optionsFor({ headers: validators, cache: "revalidate" });
    assert.deepEqual([headers, cache], [{}, "no-cache"]);
  });

  it("goes past the browser's cache when it is unconditional", async () => {
    const { headers, cache } = await optionsFor({ cache: "reload" });
    assert.deepEqual([headers, cache], [{}, "reload"]);
  });
});

describe("The library, in a browser that can store nothing,", () => {
  it("obeys a kill, and leaves out of the context what it cannot know", async () => {
    const userAgent = "Mozilla/5.0 (Windows NT 10.0; Win64; x64)";
    if ("navigator" in globalThis) sinon.stub(globalThis, "navigator").value({ userAgent });
    else sinon.define(globalThis, "navigator", { userAgent });
    const { vscode, context, load } = standInEditor();
    const refuse = () => Promise.reject(new Error("There is no storage."));
    vscode.Uri.joinPath = () => ({ path: "/storage" });
    vscode.workspace.fs = new Proxy({}, { get: () => refuse });

    let device;
    async function fetchFlags(given) {
      device = given;
      return { "ide.global.enable": false };
    }
    const { releaseControl } = load(join(root, "dist", "rules.web.js"));
    assert.equal(await releaseControl(context, { fetchFlags, waitMs: 60_000 }).ready, "disabled");
    const aboutSystem = Object.entries(device).filter(([name]) => name.startsWith("os."));
    assert.deepEqual(Object.fromEntries(aboutSystem), {
      "os.name": "Windows",
      "os.type": "Windows",
    });
  });
});
