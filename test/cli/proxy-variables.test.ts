import assert from "node:assert/strict";
import { fromShell } from "../../src/cli/send";
import { proxyFor } from "../../src/platform/node/proxy-choice";

describe("The command reads the proxy variables as shell tools do:", () => {
  const env = {
    HTTP_PROXY: "http://plain.invalid",
    HTTPS_PROXY: "http://secure.invalid",
    NO_PROXY: "*.corp.invalid other.invalid",
  };
  for (const [scheme, host, expected] of [
    ["https", "rules.invalid", env.HTTPS_PROXY],
    ["http", "rules.invalid", env.HTTP_PROXY],
    ["https", "flags.corp.invalid", undefined],
    ["http", "other.invalid", undefined],
  ]) {
    it(`${scheme}://${host} goes through ${expected ?? "no proxy"}`, () => {
      assert.equal(proxyFor(new URL(`${scheme}://${host}`), fromShell(env, scheme)), expected);
    });
  }
});
