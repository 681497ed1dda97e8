import assert from "node:assert/strict";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { version } from "../../package.json";
import { installCodeServer } from "../../src/cli/demo/code-server";
import { newBrowserContext } from "../support/browser";
import { cache, defer, scratchFolder } from "../support/cleanup";
import { printed } from "../support/command";
import { closedPort } from "../support/servers";
import { runNode } from "../support/sidecar";
import { becomes, eventually, isRunning } from "../support/wait";
import { adopter, sources } from "./adopter";
import { descendantsOf } from "./process-table";

async function openDemo() {
  const cwd = await adopter(await sources["npm pack"]());
  // VS Code's built-in extensions call their makers. This proxy keeps them on loopback.
  const nowhere = (await closedPort()).url;
  const home = scratchFolder();
  const server = join(await installCodeServer(cache), "..", "..");
  symlinkSync(server, join(home, basename(server)), "junction");
  const cli = join(cwd, "node_modules", "signalbox", "dist", "cli.js");
  const demo = runNode(
    [cli, "demo", "--browser", "--port", "0", "--cache", home],
    { HTTPS_PROXY: nowhere, HTTP_PROXY: nowhere },
    { cwd },
  );
  const file = await printed(demo, /Edit (.*) and save it/, 90_000);

  const browser = await newBrowserContext();
  defer(() => browser.close());
  const page = await browser.newPage();
  await page.goto(await printed(demo, /VS Code is at (\S+)/));
  await page.locator("input[type=password]").fill(await printed(demo, /password is (\S+)/));
  await page.keyboard.press("Enter");
  await page.getByRole("tab", { name: "flags.yaml" }).waitFor({ timeout: 60_000 });
  return { demo, file, page };
}

/** VS Code shows only three toasts at once, and in quick succession. Its list has them all. */
async function notification(page, text) {
  const list = page.locator(".notifications-center");
  if (!(await list.isVisible())) await page.locator('[id="status.notifications"]').click();
  await list.locator(".notification-list-item", { hasText: text }).first().waitFor();
  await list.getByRole("button", { name: "Clear All Notifications" }).click();
}

describe("signalbox demo, installed from the tarball,", () => {
  it("is disabled by two lines, shows a mistake with its line, and leaves no process", async function () {
    this.timeout(10 * 60_000);
    const { demo, file, page } = await openDemo();
    const statusBar = () => page.locator(".statusbar").innerText();
    const row = (name) => page.getByRole("treeitem").filter({ hasText: name }).first();
    for (const name of [/Flag service/, /ide\.global\.enable/, /ide\.features\.blocked/]) {
      // While the sidecar starts, a redraw may take a row's element away as it is measured.
      await eventually(async () => {
        const { y, height } = await row(name).boundingBox();
        const nextView = await page.locator('h3.title:text-is("Lab")').boundingBox();
        assert.ok(y + height <= nextView.y, `${name} is out of sight.`);
      });
    }

    const original = readFileSync(file, "utf8");
    const save = (text) => writeFileSync(file, text);
    const lineOf = (text) => original.slice(0, original.indexOf(text)).split("\n").length;
    const disabling = original.replace(/# (- versions: \d.*\n {2})# /, "$1");
    save(disabling);
    await notification(page, `Signalbox ${version} is disabled`);
    await becomes(statusBar, /disabled/i);

    const line = lineOf("message:");
    save(disabling.replace("message:", "mesage:"));
    await notification(page, new RegExp(`flags.yaml, line ${line}: .*mesage`));
    await page.locator(".squiggly-error").first().waitFor();
    await becomes(statusBar, new RegExp(`flags.yaml, line ${line}`));
    assert.match(await statusBar(), /disabled/i);

    save(disabling.replace("    message:", "   message:"));
    await notification(page, new RegExp(`flags.yaml, line ${line}: (?!.*mesage)`));

    save(original);
    await becomes(async () => /disabled|flags.yaml/i.test(await statusBar()), false);
    await notification(page, "enabled again");

    save(original.replace("# statusBar", "statusBr"));
    await notification(page, new RegExp(`line ${lineOf("# statusBar")}: .*statusBr.*statusBar`));
    await page.locator(".squiggly-warning").first().waitFor();

    save(original.replace(/# (- versions: <.*\n {2})# /, "$1"));
    await notification(page, "is deprecated");

    const processes = descendantsOf(demo.child.pid);
    assert.ok(processes.length >= 3);
    demo.child.kill("SIGINT");
    assert.equal(await demo.exited, 0);
    await becomes(() => processes.filter(isRunning), []);
  });
});
