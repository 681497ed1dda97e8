import assert from "node:assert/strict";
import { certificateAuthority } from "../support/certificates";
import { openWindow } from "../support/editor";
import { flagService } from "../support/flag-service";
import { behindProxy, HIDDEN_HOST, startProxy } from "../support/proxy";
import { becomes } from "../support/wait";

describe("Behind a proxy with credentials, both flag clients work", () => {
  for (const [name, secure, configure] of [
    ["http.proxy and a private CA", true, (url) => ({ settings: { "http.proxy": url } })],
    ["HTTPS_PROXY and a private CA", true, (url) => ({ env: { HTTPS_PROXY: url } })],
    ["HTTP_PROXY", false, (url) => ({ env: { HTTP_PROXY: url } })],
  ]) {
    it(`with ${name}, and the sidecar's token stays on this machine`, async () => {
      const [proxy, ca] = [await startProxy(), certificateAuthority()];
      const flags = await flagService(
        { "ide.global.enable": true },
        {},
        secure ? ca.issue([HIDDEN_HOST]) : undefined,
      );
      const { env, settings } = configure(proxy.url);
      const { window } = await openWindow({
        settings,
        env: {
          ...flags.env,
          ...env,
          SIGNALBOX_LD_BASE_URL: behindProxy(flags.url),
          NODE_EXTRA_CA_CERTS: ca.path,
        },
      });
      const sidecar = await window.sidecar();
      assert.equal((await sidecar.refresh()).projects.ide.state, "live");
      await flags.set({ "ide.global.enable": false });
      await becomes(() => window.state(), "disabled");
      assert.deepEqual(
        proxy.targets.filter((target) => !target.includes(HIDDEN_HOST)),
        [],
      );
    });
  }

  it("and http.noProxy reaches the running sidecar", async () => {
    const proxy = await startProxy();
    const settings = { "http.proxy": proxy.url };
    const { editor, window } = await openWindow({ settings });
    await window.sidecar();
    await window.run((host) => {
      const processes = host.require("node:child_process");
      const { spawn } = processes;
      processes.spawn = (...call) => ((host.env = call[2].env), spawn(...call));
    });
    editor.writeSettings({ ...settings, "http.noProxy": ["a.example.com", ".example.org"] });
    await becomes(
      () => window.run(({ env }) => [env?.HTTPS_PROXY, env?.NO_PROXY]),
      [proxy.url, "a.example.com,.example.org"],
    );
  });
});
