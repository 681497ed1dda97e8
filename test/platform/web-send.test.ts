import assert from "node:assert/strict";
import sinon from "sinon";
import { sendByFetch } from "../../src/platform/web/send";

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
