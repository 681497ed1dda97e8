import assert from "node:assert/strict";
import net from "node:net";
import { join } from "node:path";
import { scratchFolder } from "../support/cleanup";
import { openWindow } from "../support/editor";
import { flagService } from "../support/flag-service";
import { HIDDEN_HOST } from "../support/proxy";
import { listen } from "../support/servers";
import { becomes } from "../support/wait";

describe("When the sidecar has given up", () => {
  it("a block, a deprecation and a kill still take effect", async () => {
    const flags = await flagService({ "ide.global.enable": true });
    const { window } = await openWindow({
      env: { ...flags.env, SIGNALBOX_CHECK_SECONDS: "never" },
      settings: { "signalbox.features": { topicBrowser: true } },
    });
    await becomes(() => window.toasts(), /The Signalbox sidecar keeps stopping/);
    assert.equal(await window.isEnabled("topicBrowser"), true);

    await flags.set({
      "ide.features.blocked": ["topicBrowser"],
      "ide.global.notices": [{ type: "deprecation", message: "This version is old." }],
    });
    await becomes(() => window.isEnabled("topicBrowser"), false);
    await becomes(() => window.toasts(), /warning: This version is old\./);
    await flags.set({ "ide.global.enable": false });
    await becomes(() => window.state(), "disabled");
    assert.deepEqual(await window.liveSidecars(), []);
  });
});

describe("The sidecar", () => {
  it("starts when TMPDIR is gone, and gets the variables that allow UNC paths", async () => {
    const { window } = await openWindow();
    await window.sidecar();
    const variables = {
      TMPDIR: join(scratchFolder(), "gone"),
      NODE_UNC_HOST_ALLOWLIST: "files",
      NODE_DISABLE_UNC_ACCESS_CHECKS: "1",
    };
    await window.run((host, variables) => {
      Object.assign(process.env, variables);
      const processes = host.require("node:child_process");
      const { spawn } = processes;
      processes.spawn = (command, args, options) => {
        host.env = options.env;
        return spawn(command, args, options);
      };
    }, variables);
    await window.execute("signalbox.restartSidecar");
    await becomes(async () => (await window.spawned()).length, 2);
    await window.sidecar();
    const passed = await window.run(({ env }) => env);
    assert.deepEqual({ ...passed, ...variables }, passed);
    assert.deepEqual(await window.toasts(), []);
  });
});

describe("Through VS Code's own proxy support", () => {
  it("a proxy that refuses or hangs up is named, and one that hangs is left no socket", async () => {
    const tunnels = [];
    let meet = (socket) => socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const server = net.createServer((socket) =>
      socket.once("data", () => {
        tunnels.push(socket);
        meet(socket);
      }),
    );
    const proxy = await listen(server);
    const { window } = await openWindow({
      settings: { "http.proxy": proxy.url },
      env: { SIGNALBOX_RULES_URL: `https://${HIDDEN_HOST}/rules.json` },
    });
    const message = () => window.run(({ api }) => api.health.message);
    await becomes(message, /403/);
    const refused = await message();
    assert.match(refused, /proxy/i);

    meet = (socket) => socket.end();
    await window.execute("signalbox.refreshFlags");
    await becomes(async () => (await message()) === refused, false);
    assert.match(await message(), /proxy/i);

    meet = (socket) => socket.write("HTTP/1.1 200 OK\r\n\r\n");
    const earlier = tunnels.length;
    await window.execute("signalbox.refreshFlags");
    const hung = tunnels.slice(earlier);
    assert.ok(hung.length > 0);
    await becomes(() => hung.filter(({ destroyed }) => !destroyed).length, 0);
  });
});
