import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { root, scratchFolder } from "../support/cleanup";
import { openWindow, startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";
import { publisher } from "../support/static-host";
import { recallAndFix } from "./recall";

const recalled = {
  "ide.global.enable": false,
  "ide.global.notices": [{ message: "It is slow.", disables: true, goBackTo: "0.0.1" }],
};

/** With no marketplace the editor refuses, so the way out ends on the extension's page. */
async function followWayOut(window, name, prefix) {
  const { page } = window;
  await window.toast(new RegExp(`${name} .* is disabled.*It is slow`)).waitFor();
  await window.clearToasts();
  await window.execute(`${prefix}.showReleaseStatus`);
  await page.locator(".view-line", { hasText: /Reason:.It.is.slow/ }).waitFor();
  await page.locator(".statusbar-item", { hasText: `${name} is disabled` }).click();
  await window.press("Go Back to 0.0.1");
  await window.toast("Install Specific Version").waitFor();
  await page.getByRole("tab", { name: `Extension: ${name}` }).waitFor();
}

describe("A recalled version", () => {
  it("leads its user back to a good version by hand, and then on to the fix", () =>
    recallAndFix({ installsByVersion: false }));

  for (const [source, start] of Object.entries({
    LaunchDarkly: async () => (await flagService(recalled)).env,
    OFREP: async () => ({ SIGNALBOX_OFREP_URL: (await flagService(recalled)).direct }),
    async "a rules file"() {
      const host = await publisher();
      await host.publish(recalled);
      return { SIGNALBOX_RULES_URL: host.rulesUrl, SIGNALBOX_RULES_KEY: host.publicKey };
    },
  })) {
    it(`of Signalbox itself has the way out, with ${source}`, async () => {
      const { window } = await openWindow({ env: await start() });
      await followWayOut(window, "Signalbox", "signalbox");
    });
  }

  it("has the way out in the web worker host", async () => {
    const folder = scratchFolder();
    const manifest = {
      name: "hello",
      displayName: "Hello",
      publisher: "test",
      version: "1.0.0",
      engines: { vscode: "^1.90.0" },
      browser: "main.js",
      activationEvents: ["*"],
      signalbox: { ofrepUrl: (await flagService(recalled)).direct },
    };
    writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
    const contents = 'module.exports = require("signalbox").guard({ activate() {} });';
    await build({
      stdin: { contents, resolveDir: root },
      outfile: join(folder, "main.js"),
      bundle: true,
      format: "cjs",
      external: ["vscode"],
    });
    const editor = await startEditor({ packages: [], unpacked: [folder] });
    await followWayOut(await editor.open({ wait: false }), "Hello", "hello");
  });
});
