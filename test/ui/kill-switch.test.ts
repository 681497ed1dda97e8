import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { signal } from "../../src/cli/demo/processes";
import { openWindow, startEditor } from "../support/editor";
import { flagService, versionBelow, when } from "../support/flag-service";
import { becomes, isRunning } from "../support/wait";

const killBelow = (limit) => ({ "ide.global.enable": when(versionBelow(limit), false, true) });
const disabled = `error: Signalbox ${version} is disabled.`;

describe("The installed VSIX", () => {
  it("is quiet when enabled, and its sidecar has the same device and both versions", async () => {
    const flags = await flagService({}, killBelow("0.0.1"));
    const { window } = await openWindow({
      stamp: { clientSideId: "stamped", baseUrl: `${flags.url}/ldapi` },
    });
    const sidecar = await window.sidecar();
    await becomes(async () => (await sidecar.get("/feature-flags")).projects.ide.state, "live");
    const { device } = await sidecar.get("/feature-flags");
    const vscodeVersion = await window.run(({ vscode }) => vscode.version);
    assert.deepEqual(
      [device["vscode.extension.version"], device["vscode.version"]],
      [version, vscodeVersion],
    );
    for (const context of flags.contexts) assert.deepEqual(context, device);
    for (const { url } of flags.requests) assert.match(url, /^\/ldapi\/.*\/stamped\//);

    await window.show("Flags");
    await window.hasRow("Flags", /Flag service \| streaming · answered/);
    assert.deepEqual([await window.toasts(), await window.statusItem().count()], [[], 0]);
    assert.equal(await window.run(({ api }) => typeof api.override), "undefined");

    const polls = flags.polls();
    await window.execute("signalbox.refreshFlags");
    assert.equal(flags.polls(), polls + 2);
    await window.toast("The flags are up to date.").waitFor();
    await window.execute("signalbox.showLog");
    await window.page
      .locator(".output-view .view-line", { hasText: /This.version.is.enabled/ })
      .waitFor();
  });

  it("never spawns a sidecar when disabled, explains itself, and stays disabled offline", async () => {
    const flags = await flagService({}, killBelow("99.0.0"));
    const { editor, window } = await openWindow({ env: flags.env });
    const notice = `${disabled} Its publisher has turned this version off. Update to go on using it.`;
    await becomes(() => window.toasts(), [notice]);
    assert.equal(
      await window.toast(notice.slice(7)).getByRole("button", { name: "Don't Show Again" }).count(),
      0,
    );
    for (const [at, command] of ["signalbox.addConnection", "signalbox.restartSidecar"].entries()) {
      await window.clearToasts();
      await window.execute(command);
      await becomes(() => window.toasts(), Array(at + 2).fill(notice));
    }
    await (
      await window.show("Connections")
    )
      .getByText("The publisher has disabled this version")
      .waitFor();
    assert.deepEqual(await window.spawned(), []);

    await becomes(() => editor.read(/signalbox.disabled.*json$/), /notices/);
    await flags.stop();
    await window.reload();
    await becomes(() => window.toasts(), [notice]);
    assert.deepEqual([await window.state(), await window.spawned()], ["disabled", []]);

    await flags.set({}, killBelow("0.0.1"));
    await flags.start();
    await becomes(() => window.state(), "enabled");
  });

  it("says that a kill is remembered once its flag is deleted, and never names its host", async () => {
    const flags = await flagService({ "ide.global.enable": false });
    const { editor, window } = await openWindow({ env: flags.env });
    await window.show("Flags");
    await window.pane("Connections").locator(".pane-header").click();
    await window.hasRow("Flags", /ide\.global\.enable \| false · embedded client/);
    await flags.set({});
    await window.hasRow("Flags", /ide\.global\.enable \| false · remembered/);

    const diagnostics = await window.diagnostics();
    await window.execute("signalbox.showReleaseStatus");
    const status = await window.run(({ vscode }) =>
      vscode.window.activeTextEditor.document.getText(),
    );
    assert.match(diagnostics.device["vscode.remote"], /^[a-z-]+$/);
    assert.match(status, /false \(remembered\)[^]*statusBar: off[^]*vscode\.remote: "[a-z-]+"/);
    assert.ok(!status.includes(diagnostics.device.key));
    const everything = JSON.stringify([diagnostics, flags.contexts, status]);
    assert.ok(!everything.includes(`:${editor.port}`));
  });

  for (const [outage, begin, end] of [
    ["down", (flags) => flags.stop(), (flags) => flags.start()],
    ["hanging", (flags) => (flags.answer = () => {}), (flags) => [flags.heal(), flags.cut()]],
  ]) {
    it(`starts quietly on its defaults with the service ${outage}, and takes its values later`, async () => {
      const flags = await flagService({ "ide.ccloud.enable": false });
      await begin(flags);
      const window = await (await startEditor({ env: flags.env })).open({ wait: false });
      const atActivation = await window.run(
        async ({ vscode }) =>
          (await vscode.extensions.getExtension("signalbox.signalbox").activate()).state,
      );
      if (outage === "hanging") assert.equal(atActivation, "starting");
      await window.sidecar();
      await window.statusItem().waitFor();
      assert.match(
        await window.statusItem().getAttribute("aria-label"),
        new RegExp(`Unable to reach ${flags.address}`),
      );
      assert.deepEqual(
        [await window.state(), await window.flag("ide.ccloud.enable")],
        ["enabled", true],
      );

      await end(flags);
      await becomes(() => window.flag("ide.ccloud.enable"), false);
      await becomes(() => window.statusItem().count(), 0);
      assert.deepEqual(await window.toasts(), []);
    });
  }

  it("ends in the last of 100 quick flips, never with two sidecars", async () => {
    const flags = await flagService({ "ide.global.enable": true });
    const { window } = await openWindow({ env: flags.env });
    await window.sidecar();
    await window.run((host) => {
      host.most = 0;
      const alive = () =>
        host.sidecars().filter((child) => child.exitCode === null && !child.signalCode);
      host.onSpawn = () => (host.most = Math.max(host.most, alive().length));
    });
    for (let flip = 1; flip <= 100; flip++) {
      await flags.set({ "ide.global.enable": flip % 2 === 0, flip });
      await becomes(() => window.flag("ide.global.enable"), flip % 2 === 0);
    }
    await becomes(async () => (await window.sidecar()).flag("flip"), 100);
    assert.deepEqual([await window.state(), (await window.liveSidecars()).length], ["enabled", 1]);
    assert.equal(await window.run(({ most }) => most), 1);
  });

  it("is not disabled by corrupt stored state, which it sets aside", async () => {
    const flags = await flagService({}, killBelow("99.0.0"));
    const { editor, window } = await openWindow({ env: flags.env });
    const folders = ["disabled", "remembered", "install"].map((kind) => join(editor.storage, kind));
    const recordIn = (folder) => readdirSync(folder).find((name) => name.endsWith(".json"));
    await becomes(() => folders.every(recordIn), true);
    await flags.stop();
    // A host that is still running would find the corrupt records first.
    const host = await window.run(() => process.pid);
    await window.page.goto("about:blank");
    signal(host, "SIGKILL");
    await becomes(() => isRunning(host), false);
    for (const folder of folders) writeFileSync(join(folder, recordIn(folder)), "\0\0\0");
    const next = await editor.open();
    assert.deepEqual([await next.state(), await next.toasts()], ["enabled", []]);
    for (const folder of folders) assert.match(readdirSync(folder).join(), /\.corrupt-/);
    assert.match(editor.log(), /A stored record was corrupt/);
  });

  it("runs on its defaults with no ID, says so, and lets no workspace give it one", async () => {
    const flags = await flagService({ "ide.global.enable": false });
    const editor = await startEditor();
    editor.writeWorkspaceSettings({
      "signalbox.launchDarkly.clientSideId": "id",
      "signalbox.launchDarkly.baseUrl": flags.url,
    });
    const window = await editor.open();
    await window.sidecar();
    await (await window.show("Flags")).getByText("No flag service is configured").waitFor();
    assert.deepEqual([await window.state(), flags.requests], ["enabled", []]);

    editor.writeSettings({
      "signalbox.launchDarkly.clientSideId": "id",
      "signalbox.launchDarkly.baseUrl": flags.url,
    });
    await window.load(() => window.press("Reload"));
    await becomes(() => window.state(), "disabled");
  });
});
