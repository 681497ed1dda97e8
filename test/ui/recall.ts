import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { cache, root, scratchFolder } from "../support/cleanup";
import { signalbox } from "../support/command";
import { startEditor } from "../support/editor";
import { marketplace } from "../support/marketplace";
import { staticHost } from "../support/static-host";
import { becomes } from "../support/wait";

const HELLO = `
  const { guard } = require("signalbox/rules");
  module.exports = guard({ activate: () => "enabled" }, { apiWhileDisabled: "disabled" });
`;

/** The publisher of Hello, who works through the built command, and has a static host. */
async function publisherOfHello() {
  const project = scratchFolder();
  const host = await staticHost(join(project, "site"));
  async function run(...args) {
    const { code, stdout, stderr } = await signalbox(args, { cwd: project });
    assert.equal(code, 0, stdout + stderr);
    return stdout.trim();
  }
  const block = {
    rulesUrl: `${host.url}/rules.json`,
    publicKey: await run("keygen", "--out", "private.pem"),
    pollSeconds: 0.5,
  };
  const manifestOf = (version) => ({
    name: "hello",
    displayName: "Hello",
    publisher: "test",
    version,
    engines: { vscode: "^1.90.0" },
    main: "main.js",
    activationEvents: ["onStartupFinished"],
    signalbox: block,
  });
  writeFileSync(join(project, "package.json"), JSON.stringify(manifestOf("1.4.0")));
  writeFileSync(join(project, "flags.yaml"), "disable: []\n");
  await run("publish");

  async function release(version) {
    const cwd = scratchFolder();
    const manifest = manifestOf(version);
    writeFileSync(join(cwd, "package.json"), JSON.stringify(manifest));
    writeFileSync(join(cwd, ".vscodeignore"), "");
    writeFileSync(join(cwd, "LICENSE"), "For a test.");
    await build({
      stdin: { contents: HELLO, resolveDir: root },
      outfile: join(cwd, "main.js"),
      bundle: true,
      platform: "node",
      external: ["vscode"],
    });
    const vsix = join(scratchFolder(), "hello.vsix");
    await createVSIX({ cwd, packagePath: vsix, dependencies: false, allowMissingRepository: true });
    return { manifest, vsix };
  }
  return { run, release };
}

/**
 * Hello 1.4.0 is recalled, its user goes back to 1.3.9, and then updates to the fix. A picture of
 * each screen is kept in `.cache/screenshots`.
 * @param installsByVersion whether this VS Code lets an extension install a version that it names
 */
export async function recallAndFix({ vscode, installsByVersion }) {
  const publisher = await publisherOfHello();
  const market = await marketplace();
  const bad = await publisher.release("1.4.0");
  market.add(await publisher.release("1.3.9"));
  market.add(bad);
  const editor = await startEditor({
    vscode,
    packages: [bad.vsix],
    env: market.env,
    settings: { "extensions.verifySignature": false },
  });
  const window = await editor.open({ wait: false });
  const { page } = window;
  const statusItem = page.locator('.statusbar-item[id="test.hello.releaseStatus"]');
  const reload = () => window.load(() => window.press("Reload Window"), false);
  const running = () =>
    window.run(async ({ vscode }) => {
      const hello = vscode.extensions.getExtension("test.hello");
      return `${hello.packageJSON.version} ${await hello.activate()}`;
    });
  const pictures = join(cache, "screenshots", await window.run(({ vscode }) => vscode.version));
  mkdirSync(pictures, { recursive: true });
  // VS Code asks this before its first install from a publisher.
  const trust = page.getByRole("button", { name: "Trust Publisher & Install" });
  await page.addLocatorHandler(trust, () => trust.click());
  async function sees(name, words) {
    await window.toast(words).waitFor();
    await page.screenshot({ path: join(pictures, `${name}.png`) });
  }
  assert.equal(await running(), "1.4.0 enabled");

  await publisher.run(
    "disable",
    "1.4.0",
    "--message",
    "It can lose your work.",
    "--go-back-to",
    "1.3.9",
  );
  await sees("1-disabled", /Hello 1\.4\.0 is disabled\..* It can lose your work\./);
  await window.clearToasts();
  await window.execute("hello.showReleaseStatus");
  await page.locator(".view-line", { hasText: /Reason:.It.can.lose.your.work/ }).waitFor();
  await page.locator(".view-line", { hasText: /Rules.published:.\d{4}-/ }).waitFor();
  await window.waitForRoomForToasts();
  await statusItem.click();
  await sees("2-release-status", "is disabled");
  assert.deepEqual(market.downloads, []);

  await window.press("Go Back to 1.3.9");
  if (installsByVersion) {
    await sees("3-gone-back", /go back to Hello 1\.3\.9\..*Auto Update off/);
    await reload();
  } else {
    await page.getByRole("tab", { name: /Extension: Hello/ }).waitFor();
    await sees("3-gone-back", /"Install Specific Version", and pick 1\.3\.9\..*Auto Update off/);
    await window.clearToasts();
    const uninstall = page.locator(".extension-editor .action-dropdown-item", {
      hasText: "Uninstall",
    });
    await uninstall.locator(".dropdown:visible").click();
    await page.getByRole("menuitem", { name: /Install Specific Version/ }).hover();
    await page.keyboard.press("Enter");
    await window.choice("1.3.9").click();
    await page
      .locator(".extension-editor")
      .getByText(/Restart Extensions|Reload Window/)
      .waitFor();
    await window.reload(false);
  }
  assert.equal(await running(), "1.3.9 enabled");
  assert.equal(await statusItem.count(), 0);

  // The publisher announces the fix before the marketplace has it.
  await publisher.run("disable", "1.4.0", "--fixed-in", "1.4.1");
  await sees("4-notice-of-fix", /1\.4\.1.*tick Auto Update/);
  await window.press("Update to 1.4.1");
  await sees("5-reload", "Reload the window");
  await reload();
  await sees("6-not-available", "Hello 1.4.1 is not available to this editor yet");
  assert.equal(await running(), "1.4.0 disabled");

  market.add(await publisher.release("1.4.1"));
  await window.press("Update to 1.4.1");
  await reload();
  assert.equal(await running(), "1.4.1 enabled");
  await becomes(() => statusItem.count(), 0);
  assert.deepEqual(await window.toasts(), []);
}
