import assert from "node:assert/strict";
import { openWindow } from "../support/editor";
import { flagService } from "../support/flag-service";
import { behindProxy, startSocksProxy } from "../support/proxy";
import { becomes } from "../support/wait";

describe("Behind a SOCKS proxy in http.proxy,", () => {
  it("both the editor and the sidecar reach the flag service", async () => {
    const proxy = await startSocksProxy();
    const flags = await flagService({ "ide.global.enable": true });
    const { window } = await openWindow({
      settings: { "http.proxy": proxy.url },
      env: { ...flags.env, SIGNALBOX_LD_BASE_URL: behindProxy(flags.url) },
    });
    const sidecar = await window.sidecar();
    assert.equal((await sidecar.refresh()).projects.ide.state, "live");
    await flags.set({ "ide.global.enable": false });
    await becomes(() => window.state(), "disabled");
  });
});
