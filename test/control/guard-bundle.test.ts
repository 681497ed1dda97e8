import assert from "node:assert/strict";
import { build } from "esbuild";
import { root } from "../support/cleanup";

describe("An adopter's bundle", () => {
  for (const platform of ["node", "browser"]) {
    it(`for ${platform} has the code of guard only if it imports guard`, async () => {
      async function bundleOf(name) {
        const { outputFiles } = await build({
          stdin: { contents: `export { ${name} } from "signalbox/rules";`, resolveDir: root },
          bundle: true,
          platform,
          external: ["vscode"],
          write: false,
        });
        return outputFiles[0].text;
      }
      const withGuard = await bundleOf("guard");
      const withoutGuard = await bundleOf("releaseControl");
      for (const name of ["ExtensionLifecycle", "StandIns", "StartHistory", "createTestControl"]) {
        assert.ok(withGuard.includes(name), name);
        assert.ok(!withoutGuard.includes(name), name);
      }
    });
  }
});
