import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { installCodeServer } from "../../src/cli/demo/code-server";
import { run } from "../../src/cli/demo/processes";
import { newBrowserContext } from "../support/browser";
import { cache, defer, root, scratchFolder, share } from "../support/cleanup";
import { printed } from "../support/command";
import { openWindow } from "../support/editor";
import { flagService } from "../support/flag-service";
import { closedPort } from "../support/servers";
import { runNode } from "../support/sidecar";
import { becomes, isRunning } from "../support/wait";
import { adopter, sources } from "./adopter";
import { descendantsOf } from "./process-table";

for (const [origin, source] of Object.entries(sources)) {
  describe(`Installed from ${origin},`, () => {
    let cwd, installed;
    share(async () => {
      cwd = await adopter(await source());
      installed = join(cwd, "node_modules", "signalbox");
    });

    it("it brings no dependency, no source, and no Kafka or sidecar code into the library", () => {
      assert.deepEqual(readdirSync(installed).sort(), [
        "CHANGELOG.md",
        "LICENSE",
        "README.md",
        "dist",
        "docs",
        "examples",
        "flags.schema.json",
        "media",
        "package.json",
      ]);
      const others = readdirSync(join(cwd, "node_modules")).filter(
        (name) => !/^\.|esbuild|@types/.test(name),
      );
      assert.deepEqual(others, ["signalbox"]);
      for (const name of ["library.js", "library.mjs"]) {
        const library = readFileSync(join(installed, "dist", name), "utf8");
        assert.equal(
          library.match(/kafka|confluent|ccloud|sidecar|child_process|SIGNALBOX_/gi),
          null,
        );
      }
    });

    it("the library and its test kit import with no VS Code, and the command is on npm's path", async () => {
      const script = `
        import { defineCatalog } from "signalbox";
        import { createTestControl } from "signalbox/testing";
        console.log(createTestControl(defineCatalog({}), { flags: { "ide.global.enable": false } }).control.state);`;
      const { exited, output } = runNode(["--input-type=module", "--eval", script], {}, { cwd });
      assert.deepEqual([await exited, output], [0, { stdout: "disabled\n", stderr: "" }]);
      await run("npm", ["exec", "--offline", "--", "signalbox", "--version"], { cwd });
    });

    it("signalbox demo runs the main job, and Ctrl-C leaves no process", async () => {
      // VS Code's built-in extensions call their makers. This proxy keeps them on loopback.
      const nowhere = (await closedPort()).url;
      const home = scratchFolder();
      const server = join(await installCodeServer(cache), "..", "..");
      symlinkSync(server, join(home, basename(server)), "junction");
      const demo = runNode(
        [join(installed, "dist", "cli.js"), "demo", "--browser", "--port", "0", "--cache", home],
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
      await page.getByRole("treeitem", { name: /Flag service/ }).waitFor();
      const edit = (from, to) => writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
      const toast = (text) => page.locator(".notification-toast", { hasText: text }).waitFor();
      edit('["0.1.0"]', '["0.3.0"]');
      await toast("is deprecated");
      edit('["0.0.5"]', '["0.4.0"]');
      await toast("is disabled");
      edit('["0.4.0"]', '["0.0.5"]');
      await page.locator(".statusbar-item", { hasText: "Signalbox" }).waitFor();

      const processes = descendantsOf(demo.child.pid);
      assert.ok(processes.length >= 3);
      demo.child.kill("SIGINT");
      assert.equal(await demo.exited, 0);
      await becomes(() => processes.filter(isRunning), []);
    });

    if (origin !== "npm pack") return;

    it("the example compiles against the shipped types, and each mistake does not", async () => {
      cpSync(join(__dirname, "mistakes.ts"), join(cwd, "src", "mistakes.ts"));
      await run(process.execPath, [
        join(root, "node_modules", "typescript", "bin", "tsc"),
        "-p",
        cwd,
      ]);
      const lines = readFileSync(join(cwd, "src", "extension.ts"), "utf8")
        .trimEnd()
        .split("\n");
      assert.ok(lines.length <= 15);
    });

    it("the example runs beside Signalbox, is killed alone, and keeps a block offline", async () => {
      // Signalbox has no feature that needs a reload, so this one stands in for it.
      const catalog = join(cwd, "src", "catalog.ts");
      writeFileSync(catalog, readFileSync(catalog, "utf8").replace("live: true", "live: false"));
      await run("npm", ["run", "build"], { cwd });
      const hello = join(scratchFolder(), "hello");
      for (const part of ["package.json", "dist"])
        cpSync(join(cwd, part), join(hello, part), { recursive: true });
      const [ours, theirs] = [await flagService(), await flagService({ "hello.greeting": "Ahoy" })];
      const settings = {
        "hello.launchDarkly.baseUrl": theirs.url,
        "hello.features": { shouting: true },
      };
      const { editor, window } = await openWindow({ unpacked: [hello], env: ours.env, settings });
      const statusBar = () => window.page.locator(".statusbar").innerText();
      await becomes(statusBar, /Hello is on/);

      await ours.set({ "ide.global.enable": false });
      await becomes(() => window.state(), "disabled");
      editor.writeSettings({ ...settings, "hello.features": { shouting: false } });
      await window.toast("Reload the window to apply your change to Shouting").waitFor();
      await window.execute("hello.shout");
      await becomes(statusBar, /AHOY/);

      await ours.set({ "ide.global.enable": true });
      await theirs.set({ "ide.global.enable": false });
      // VS Code shows no toast for a fourth notification in quick succession.
      await window.execute("notifications.showList");
      await window.page
        .locator(".notifications-center")
        .getByText("Hello 1.0.0 is disabled")
        .waitFor();
      await becomes(async () => /Hello is on|AHOY/.test(await statusBar()), false);
      await window.sidecar();
      assert.deepEqual(
        [await window.state(), theirs.contexts[0]["vscode.extension.version"]],
        ["enabled", "1.0.0"],
      );

      await theirs.set({ "ide.global.enable": true, "ide.features.blocked": ["shouting"] });
      await becomes(() => editor.read(/example\.hello.signalbox.remembered.*json$/), /shouting/);
      await theirs.stop();
      editor.writeSettings(settings);
      await window.reload();
      await becomes(statusBar, /Hello is on/);
      await window.execute("hello.shout");
      await window.toast("This command needs the feature Shouting, which is off").waitFor();
    });
  });
}
