import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { certificateAuthority } from "../support/certificates";
import { root, scratchFolder } from "../support/cleanup";
import { startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";
import { behindProxy, HIDDEN_HOST, resolveHiddenHost, startProxy } from "../support/proxy";
import { becomes } from "../support/wait";

/** A window with an extension that adopts the built library when `adopt` is called. */
async function openAdopter(options) {
  const folder = scratchFolder();
  cpSync(join(root, "dist", "library.js"), join(folder, "library.js"));
  const manifest = { name: "hello", publisher: "test", version: "1.0.0", main: "main.js" };
  writeFileSync(
    join(folder, "package.json"),
    JSON.stringify({ ...manifest, engines: { vscode: "^1.90.0" }, activationEvents: ["*"] }),
  );
  writeFileSync(
    join(folder, "main.js"),
    `const { defineCatalog, releaseControl } = require("./library.js");
    exports.activate = (context) => (baseUrl) =>
      releaseControl(context, { catalog: defineCatalog({}), prefix: "hello", clientSideId: "id", baseUrl });`,
  );
  const editor = await startEditor({ packages: [], unpacked: [folder], ...options });
  const window = await editor.open({ wait: false });
  const adopt = (baseUrl) =>
    window.run(async (host, baseUrl) => {
      host.control = (await host.vscode.extensions.getExtension("test.hello").activate())(baseUrl);
    }, baseUrl);
  return { window, adopt, health: () => window.run(({ control }) => control.health.state) };
}

describe("The library in the workbench", () => {
  it("stops a webview's edits at a kill, by the manual's recipe", async () => {
    const flags = await flagService({ "ide.global.enable": true });
    const { window, adopt } = await openAdopter();
    await adopt(flags.url);
    const manual = readFileSync(join(root, "docs", "recipes.md"), "utf8");
    await window.run(
      (host, recipe) => {
        const { vscode, control } = host;
        const html =
          "<script>const api = acquireVsCodeApi(); setInterval(() => api.postMessage('x'), 20)</script>";
        const opening = vscode.workspace.openTextDocument({ content: "" });
        host.text = async () => (await opening).getText();
        host.preparing = 0;
        async function prepareEdit(text) {
          const edit = new vscode.WorkspaceEdit();
          edit.insert((await opening).uri, new vscode.Position(0, 0), text);
          host.preparing++;
          await host.gate;
          return edit;
        }
        new Function("vscode", "control", "html", "prepareEdit", recipe)(
          vscode,
          control,
          html,
          prepareEdit,
        );
      },
      /## A webview[^]*?```js\n([^]*?)```/.exec(manual)[1],
    );
    await window.execute("hello.edit");
    await becomes(() => window.run(({ text }) => text()), /xx/);

    // Some edits are half made when the kill comes.
    await window.run((host) => {
      host.gate = new Promise((resolve) => (host.open = resolve));
      host.preparing = 0;
    });
    await becomes(() => window.run(({ preparing }) => preparing > 5), true);
    await flags.set({ "ide.global.enable": false });
    await becomes(() => window.page.getByRole("tab", { name: /^Edit/ }).count(), 0);
    const before = await window.run(({ text }) => text());
    await window.run(({ open }) => open());
    await window.toasts();
    assert.equal(await window.run(({ text }) => text()), before);
  });

  it("goes round the proxy to a host in NO_PROXY", async () => {
    const proxy = await startProxy();
    const flags = await flagService();
    const env = { HTTP_PROXY: proxy.url, NO_PROXY: `other.invalid,${HIDDEN_HOST}` };
    const { window, adopt, health } = await openAdopter({ env });
    await window.run(({ require }, script) => void require(script), resolveHiddenHost());
    await adopt(behindProxy(flags.url));
    await becomes(health, "streaming");
    assert.deepEqual(proxy.targets, []);
  });

  it("trusts a CA in the system's store", async () => {
    const ca = certificateAuthority();
    const flags = await flagService({}, {}, ca.issue());
    const { window, adopt, health } = await openAdopter();
    // The host reads the store from this file, which a test must not change.
    await window.run(({ require }, store) => {
      const { promises } = require("node:fs");
      const { readFile } = promises;
      promises.readFile = (path, ...rest) =>
        readFile(path === "/etc/ssl/certs/ca-certificates.crt" ? store : path, ...rest);
    }, ca.path);
    await adopt(flags.url);
    await becomes(health, "streaming");
  });
});
