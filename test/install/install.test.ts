import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../src/cli/demo/processes";
import { root, scratchFolder, share } from "../support/cleanup";
import { signalbox } from "../support/command";
import { openWindow } from "../support/editor";
import { flagService } from "../support/flag-service";
import { publisher, rulesOf } from "../support/static-host";
import { becomes } from "../support/wait";
import { adopter, setBlock, sources } from "./adopter";

describe("The Hello example, with Signalbox from the tarball,", () => {
  let cwd;
  share(async () => {
    cwd = await adopter(await sources["npm pack"]());
  });

  it("gets no Kafka or sidecar code with the library", () => {
    for (const name of ["library.js", "library.mjs", "rules.js", "rules.mjs"]) {
      const library = readFileSync(join(cwd, "node_modules", "signalbox", "dist", name), "utf8");
      assert.equal(
        library.match(/kafka|confluent|ccloud|sidecar|child_process|SIGNALBOX_/gi),
        null,
      );
    }
  });

  it("has a flag file that agrees with its catalog", async () => {
    const { code, stderr } = await signalbox(["publish", "--strict", "--no-live"], { cwd });
    assert.deepEqual([code, stderr], [0, ""]);
  });

  it("compiles against the shipped types, and each mistake does not", async () => {
    cpSync(join(__dirname, "mistakes.ts"), join(cwd, "src", "mistakes.ts"));
    const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
    await run(process.execPath, [tsc, "-p", cwd]);
  });

  it("runs beside Signalbox, is killed alone, and keeps a block offline", async () => {
    // Signalbox has no feature that needs a reload, so this one stands in for it.
    const catalog = join(cwd, "src", "catalog.ts");
    writeFileSync(catalog, readFileSync(catalog, "utf8").replace("live: true", "live: false"));
    await run("npm", ["run", "build"], { cwd });
    const hello = join(scratchFolder(), "hello");
    for (const part of ["package.json", "dist"]) {
      cpSync(join(cwd, part), join(hello, part), { recursive: true });
    }
    const ours = await flagService();
    const theirs = await publisher();
    await theirs.publish({ "hello.greeting": "Ahoy" });
    setBlock(hello, () => rulesOf(theirs, { pollSeconds: 0.2, waitMs: 30_000 }));
    const settings = { "hello.features": { shouting: true } };
    const { editor, window } = await openWindow({ unpacked: [hello], env: ours.env, settings });
    const statusBar = () => window.page.locator(".statusbar").innerText();
    await becomes(statusBar, /Hello is on/);

    await ours.set({ "ide.global.enable": false });
    await becomes(() => window.state(), "disabled");
    editor.writeSettings({ "hello.features": { shouting: false } });
    await window.toast("Reload the window to apply your change to Shouting").waitFor();
    await window.execute("hello.shout");
    await becomes(statusBar, /AHOY/);

    await ours.set({ "ide.global.enable": true });
    await theirs.publish({ "ide.global.enable": false });
    // VS Code shows no toast for a fourth notification in quick succession.
    await window.execute("notifications.showList");
    await window.page
      .locator(".notifications-center")
      .getByText("Hello 1.0.0 is disabled")
      .waitFor();
    await becomes(async () => /Hello is on|AHOY/.test(await statusBar()), false);
    await window.sidecar();
    assert.equal(await window.state(), "enabled");

    await theirs.publish({ "ide.features.blocked": ["shouting"] });
    await becomes(() => editor.read(/example\.hello.signalbox.remembered.*json$/), /shouting/);
    await becomes(() => editor.read(/example\.hello.signalbox.disabled.*json$/), "");
    await theirs.stop();
    editor.writeSettings(settings);
    await window.reload();
    await becomes(statusBar, /Hello is on/);
    await window.execute("hello.shout");
    await window.toast("This command needs the feature Shouting, which is off").waitFor();
  });
});
