import assert from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json";
import { root, scratchFolder } from "../support/cleanup";
import { openWindow, startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";
import { becomes, isRunning } from "../support/wait";

async function running(window) {
  await window.sidecar();
  const [pid, ...others] = await window.liveSidecars();
  assert.deepEqual(others, []);
  return pid;
}

describe("The sidecar in the workbench", () => {
  it("comes back with the choices after a kill, a freeze and Restart Sidecar, and no toast", async () => {
    const flags = await flagService({ greeting: "hi" });
    const settings = { "signalbox.features": { topicBrowser: true } };
    const { window } = await openWindow({ env: flags.env, settings });
    for (const disturb of [
      (pid) => process.kill(pid, "SIGKILL"),
      (pid) => process.kill(pid, process.platform === "win32" ? "SIGKILL" : "SIGSTOP"),
      () => window.execute("signalbox.restartSidecar"),
    ]) {
      const pid = await running(window);
      await disturb(pid);
      assert.equal(await window.flag("greeting"), "hi");
      // An idle window probes once a minute. A call that goes unanswered brings that forward.
      await flags.set({ greeting: "hi" });
      await becomes(() => isRunning(pid), false, 60_000);
      const sidecar = await window.sidecar();
      await becomes(async () => (await sidecar.get("/features")).data[1].source, "user");
    }
    assert.deepEqual(await window.toasts(), []);
  });

  it("is one for each window, and does not outlive a killed extension host", async () => {
    const flags = await flagService();
    const { editor, window } = await openWindow({ env: flags.env });
    const other = await editor.open();
    const pids = [await running(window), await running(other)];
    await flags.set({ greeting: "both" });
    for (const each of [window, other]) await becomes(() => each.flag("greeting"), "both");

    process.kill(await window.run(() => process.pid), "SIGKILL");
    await becomes(() => pids.map(isRunning), [false, true]);
  });

  it("stays down with one message if it crashes at start, until Retry", async () => {
    const { window } = await openWindow({ env: { SIGNALBOX_CHECK_SECONDS: "never" } });
    await becomes(
      () => window.toasts(),
      /^error: The Signalbox sidecar keeps stopping\. .*SIGNALBOX_CHECK_SECONDS must be/,
    );
    assert.deepEqual([(await window.toasts()).length, (await window.spawned()).length], [1, 5]);
    await window.statusItem().waitFor();
    await window.run(() => delete process.env.SIGNALBOX_CHECK_SECONDS);
    await window.press("Retry");
    await running(window);
    await becomes(() => window.statusItem().count(), 0);
  });

  it("is not left behind by a deactivation at any moment of start-up", async () => {
    const flags = await flagService({ "ide.global.enable": true });
    const editor = await startEditor({ packages: [], unpacked: [borrower()], env: flags.env });
    const window = await editor.open({ wait: false });
    const failures = await window.run(async (host) => {
      const { vscode } = host;
      const activate = await vscode.extensions.getExtension("signalbox.signalbox").activate();
      const failures = [];
      process.on("unhandledRejection", (error) => failures.push(String(error)));
      for (const ms of [0, 1, 5, 20, 50, 100, 200, 400, 800]) {
        const deactivate = activate();
        await new Promise((resolve) => setTimeout(resolve, ms));
        deactivate();
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      // On a slow machine, none of those moments is late enough for a sidecar to have started.
      const deactivate = activate();
      await new Promise((resolve) => (host.onSpawn = resolve));
      deactivate();
      return failures;
    });
    assert.ok((await window.spawned()).length > 0);
    await becomes(() => window.liveSidecars(), []);
    await becomes(() => flags.sockets.size, 0);
    assert.deepEqual([await window.toasts(), failures], [[], []]);
  });
});

/** The built extension, behind an entry point that lets a test activate and deactivate it. */
function borrower() {
  const folder = join(scratchFolder(), "signalbox");
  for (const part of ["dist", "media"])
    cpSync(join(root, part), join(folder, part), { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, main: "borrower.js" }));
  writeFileSync(
    join(folder, "borrower.js"),
    `exports.activate = (context) => () => {
      const subscriptions = [];
      require("./dist/extension.js").activate(Object.create(context, { subscriptions: { value: subscriptions } }));
      return () => subscriptions.forEach((part) => part.dispose());
    };`,
  );
  return folder;
}
