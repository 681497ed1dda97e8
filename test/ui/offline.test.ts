import assert from "node:assert/strict";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { openWindow, startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";
import { reply } from "../support/servers";
import { publisher } from "../support/static-host";
import { becomes } from "../support/wait";

const served = {
  "ide.features.blocked": ["statusBar"],
  "ide.feature.topicBrowser": true,
  "ide.ccloud.enable": false,
};

async function decisionsIn(window) {
  const sidecar = await window.sidecar();
  const { data } = await sidecar.get("/features");
  return {
    editor: [
      await window.isEnabled("statusBar"),
      await window.isEnabled("topicBrowser"),
      await window.flag("ide.ccloud.enable"),
    ],
    sidecar: [data[0].enabled, data[1].enabled, await sidecar.flag("ide.ccloud.enable")],
  };
}
const asServed = { editor: [false, true, false], sidecar: [false, true, false] };

describe("What the publisher decided, in the installed VSIX,", () => {
  it("holds after a restart with the service failing, hanging or turned off by the user", async () => {
    const flags = await flagService(served);
    const cloud = { launch: { value: "cloud's", version: 1 } };
    flags.answer = (request, response) =>
      request.url.includes("/cloud/")
        ? reply(response, 200, cloud)
        : flags.forward(request, response);
    const { editor, window } = await openWindow({
      env: { ...flags.env, SIGNALBOX_LD_CCLOUD_CLIENT_ID: "cloud" },
    });
    await becomes(() => decisionsIn(window), asServed);
    await becomes(
      () =>
        readdirSync(`${editor.storage}/remembered`).filter((name) => name.endsWith(".json")).length,
      2,
    );

    for (const answer of [(_, response) => reply(response, 503, {}), () => {}]) {
      flags.answer = answer;
      await window.reload();
      assert.equal(await window.isEnabled("statusBar"), false);
      await becomes(() => decisionsIn(window), asServed);
      await becomes(() => window.flag("launch"), "cloud's");
      assert.deepEqual(await window.toasts(), []);
    }
    await window.show("Flags");
    await window.hasRow("Flags", /Flag service \| remembered/);

    editor.writeSettings({ "signalbox.remoteFlags": false });
    await window.hasRow("Flags", /Flag service \| turned off[^]*IDE project \| not configured/);
    await becomes(() => flags.requests.filter(({ isOpen }) => isOpen), []);
    const requests = flags.requests.length;
    await window.execute("signalbox.refreshFlags");
    await becomes(() => decisionsIn(window), asServed);
    assert.equal(flags.requests.length, requests);
  });

  it("comes from a signed rules file that was stamped in, and holds offline", async () => {
    const host = await publisher();
    await host.publish(served);
    const { editor, window } = await openWindow({
      stamp: { rulesUrl: host.rulesUrl, publicKey: host.publicKey },
      env: { SIGNALBOX_POLL_SECONDS: "0.2" },
    });
    await becomes(() => decisionsIn(window), asServed);
    assert.equal((await window.diagnostics()).device.key, undefined);
    await host.publish({ ...served, "ide.global.enable": false });
    await becomes(() => window.state(), "disabled");
    const storedKill = () => editor.read(/signalbox.disabled.*json$/);
    await becomes(storedKill, /notices/);
    await host.publish({ ...served, "ide.global.enable": true });
    await becomes(() => window.state(), "enabled");
    await becomes(storedKill, "");

    await host.stop();
    await window.reload();
    await becomes(() => decisionsIn(window), asServed);
  });

  it("is followed with no toast, and one line in the log, where nothing can be stored", async () => {
    const flags = await flagService(served);
    const editor = await startEditor({ env: flags.env });
    mkdirSync(dirname(editor.storage), { recursive: true });
    writeFileSync(editor.storage, "");
    const window = await editor.open();
    await becomes(() => decisionsIn(window), asServed);
    await window.show("Connections");
    await becomes(() => editor.log().match(/\[(warning|error)\]/g), ["[warning]"]);
    assert.match(editor.log(), /cannot be used: a file is in the way/);
    assert.deepEqual(await window.toasts(), []);
  });
});
