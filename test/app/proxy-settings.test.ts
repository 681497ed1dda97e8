import assert from "node:assert/strict";
import { join } from "node:path";
import sinon from "sinon";
import { bundle } from "../../esbuild.mjs";
import { proxyFor } from "../../src/platform/node/proxy-choice";
import { cleanEnvironment, root, scratchFolder, share } from "../support/cleanup";
import { standInEditor } from "../support/stand-in-editor";

describe("The sidecar's proxy, when the editor starts it,", () => {
  let outfile;
  share(() => {
    outfile = join(scratchFolder(), "environment.cjs");
    return bundle({ entryPoints: [join(root, "src/app/sidecar/environment.ts")], outfile });
  });

  const own = "socks5://setting:1";
  const inherited = "http://variable:1";
  for (const [settings, variables, expected] of [
    [{ "http.proxy": own }, { https_proxy: inherited }, own],
    [{ "http.proxy": "setting:1" }, { HTTP_PROXY: inherited }, inherited],
    [{}, { HTTPS_PROXY: "variable:1", HTTP_PROXY: inherited }, undefined],
    [{ "http.proxy": own, "http.proxySupport": "off" }, { HTTPS_PROXY: inherited }, undefined],
    [{ "http.proxy": own }, { no_proxy: "example.com" }, undefined],
    [{ "http.proxy": own, "http.noProxy": ["other"] }, { no_proxy: "example.com" }, own],
  ]) {
    it(`is ${expected ?? "none"} with ${JSON.stringify({ ...settings, ...variables })}`, () => {
      sinon.stub(process, "env").value(cleanEnvironment(variables));
      const { proxyVariables } = standInEditor({ settings }).load(outfile);
      const env = { ...process.env, ...proxyVariables() };
      assert.equal(proxyFor(new URL("https://a.example.com"), env), expected);
    });
  }
});
