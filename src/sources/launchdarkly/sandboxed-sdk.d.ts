/** The SDK as a function of the browser that it expects. `esbuild.mjs` wraps it. */
declare module "sandboxed:launchdarkly-js-client-sdk" {
  import type * as Sdk from "launchdarkly-js-client-sdk";

  export function loadSdk(window: object, document: object): Pick<typeof Sdk, "initialize">;
}
