import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { root, scratchFolder, share } from "../support/cleanup";
import { startEditor } from "../support/editor";
import { flagService } from "../support/flag-service";
import { newestVSCode } from "../support/newest-vscode";
import { behindProxy, startProxy } from "../support/proxy";
import { runNode } from "../support/sidecar";
import { publisher } from "../support/static-host";
import { becomes } from "../support/wait";
import { install, sources } from "./adopter";

const entryPoints = ["signalbox", "signalbox/rules"];

const catalogCode = `defineCatalog({
  flags: { greeting: { description: "", maintainer: "", default: "none" } },
  features: { extra: { description: "", maintainer: "", stage: "release", live: true } },
  toggles: { Draft: { description: "", maintainer: "" } },
})`;

describe("The packed library's modules", () => {
  let project;
  share(async () => {
    project = scratchFolder();
    writeFileSync(join(project, "package.json"), "{}");
    await install(project, await sources["npm pack"]());
  });

  function write(name, text) {
    writeFileSync(join(project, name), text);
    return join(project, name);
  }

  async function printedBy(...args) {
    const { exited, output } = runNode(args, {}, { cwd: project });
    assert.equal(await exited, 0, output.stdout + output.stderr);
    assert.equal(output.stderr, "");
    return output.stdout.trim();
  }

  async function bundle(file, outfile, options) {
    const { warnings } = await build({
      entryPoints: [file],
      outfile,
      bundle: true,
      platform: "node",
      external: ["vscode"],
      ...options,
    });
    assert.deepEqual(warnings, []);
    return outfile;
  }

  for (const entry of entryPoints) {
    it(`let a catalog from ${entry} be tested with no vscode, in any module format`, async () => {
      const test = `console.log(createTestControl(${catalogCode}).control.flag("greeting"));`;
      const required = write(
        "required.cjs",
        `const { defineCatalog } = require("${entry}");
        const { createTestControl } = require("signalbox/testing");
        require("signalbox/package.json");
        ${test}`,
      );
      const imported = write(
        "imported.mjs",
        `import { defineCatalog } from "${entry}";
        import { createTestControl } from "signalbox/testing";
        ${test}`,
      );
      const files = [
        required,
        imported,
        await bundle(imported, join(project, "bundled.cjs"), { format: "cjs" }),
        await bundle(imported, join(project, "bundled.mjs"), { format: "esm" }),
      ];
      for (const file of files) assert.equal(await printedBy(file), "none", file);
    });

    it(`give the web ${entry} as an ES module and as CommonJS, with only vscode outside`, async () => {
      const importers = {
        esm: write("web.mjs", `export * from "${entry}";`),
        cjs: write("web.cjs", `module.exports = require("${entry}");`),
      };
      const outside = { esm: /from "vscode"/, cjs: /require\("vscode"\)/ };
      for (const [format, file] of Object.entries(importers)) {
        // A bundle for the browser fails if anything in it names one of Node's modules.
        const outfile = await bundle(file, join(project, "web.js"), {
          platform: "browser",
          format,
        });
        assert.match(readFileSync(outfile, "utf8"), outside[format]);
      }
    });
  }

  it("have no vendor's SDK in signalbox/rules", () => {
    const dist = join(project, "node_modules", "signalbox", "dist");
    const hasSdk = (file) => readFileSync(join(dist, file), "utf8").includes("fetchGoals");
    for (const ending of [".js", ".mjs", ".web.js", ".web.mjs"]) {
      assert.ok(hasSdk(`library${ending}`), ending);
      assert.ok(!hasSdk(`rules${ending}`), ending);
    }
  });

  it("have types that need only @types/vscode, and that an adopter's declarations can name", async () => {
    const types = join("node_modules", "@types");
    mkdirSync(join(project, types));
    symlinkSync(join(root, types, "vscode"), join(project, types, "vscode"), "junction");
    const program = (entry) => `
      import { defineCatalog, releaseControl } from "${entry}";
      import { createTestControl } from "signalbox/testing";
      import type * as vscode from "vscode";
      export const catalog = ${catalogCode};
      export const empty = defineCatalog({});
      export const underTest = createTestControl(catalog);
      export function activate(context: vscode.ExtensionContext) {
        const control = releaseControl(context, { catalog, prefix: "typed" });
        return { control, why: control.explain("greeting"), health: control.health };
      }`;
    const files = entryPoints.flatMap((entry, index) =>
      ["cts", "mts"].map((ending) => write(`typed${index}.${ending}`, program(entry))),
    );
    const compilerOptions = {
      strict: true,
      declaration: true,
      module: "node16",
      target: "es2022",
      lib: ["es2022"],
      types: [],
    };
    write("tsconfig.json", JSON.stringify({ compilerOptions, files }));
    assert.equal(await printedBy(join(root, "node_modules", "typescript", "bin", "tsc")), "");
  });

  /**
   * An extension with "type": "module" that shows its flag in the status bar. The item has an id,
   * since the ids that VS Code makes up collide between the Node host and the web worker.
   */
  async function moduleExtension(name, entry, source, form) {
    const folder = join(scratchFolder(), name);
    const script = write(
      `${name}.mjs`,
      `import * as vscode from "vscode";
      import { defineCatalog, releaseControl } from "${entry}";
      export function activate(context) {
        const options = { catalog: ${catalogCode}, prefix: "${name}", pollSeconds: 0.5 };
        const control = releaseControl(context, { ...options, ...${JSON.stringify(source)} });
        control.whileEnabled(() => {
          const item = vscode.window.createStatusBarItem("greeting");
          item.text = "${name}:" + control.flag("greeting");
          item.show();
          return item;
        });
      }`,
    );
    if (form === "web") {
      // The web worker host loads only CommonJS, which the ending must then announce.
      await bundle(script, join(folder, "extension.cjs"), { platform: "browser", format: "cjs" });
    } else if (form === "bundled") {
      await bundle(script, join(folder, "extension.js"), { format: "esm" });
    } else {
      const library = join("node_modules", "signalbox");
      cpSync(script, join(folder, "extension.js"));
      cpSync(join(project, library), join(folder, library), { recursive: true });
    }
    const manifest = {
      name,
      publisher: "example",
      version: "1.0.0",
      engines: { vscode: "^1.100.0" },
      type: "module",
      ...(form === "web" ? { browser: "./extension.cjs" } : { main: "./extension.js" }),
      activationEvents: ["*"],
    };
    writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
    return folder;
  }

  it("run in ES-module extensions, bundled or not, on the web, and through the user's proxy", async function () {
    this.timeout(10 * 60_000);
    const proxy = await startProxy();
    const vendor = await flagService();
    const host = await publisher();
    async function setEnabled(isEnabled) {
      const values = { "ide.global.enable": isEnabled, greeting: "hi" };
      await vendor.set(values);
      await host.publish(values);
    }
    await setEnabled(true);
    const viaProxy = { clientSideId: "id", baseUrl: behindProxy(vendor.url), waitMs: 30_000 };
    const rules = { rulesUrl: host.rulesUrl, publicKey: host.publicKey, waitMs: 30_000 };
    const editor = await startEditor({
      vscode: await newestVSCode(),
      packages: [],
      settings: { "http.proxy": proxy.url },
      unpacked: [
        await moduleExtension("a", "signalbox", viaProxy, "bundled"),
        await moduleExtension("b", "signalbox", viaProxy, "unbundled"),
        await moduleExtension("c", "signalbox/rules", rules, "bundled"),
        await moduleExtension("d", "signalbox/rules", rules, "unbundled"),
        await moduleExtension("e", "signalbox/rules", rules, "web"),
      ],
    });
    const window = await editor.open({ wait: false });
    async function running() {
      const text = await window.page.locator(".statusbar").innerText();
      return (text.match(/\b[a-e]:\w+/g) ?? []).sort();
    }
    const all = ["a:hi", "b:hi", "c:hi", "d:hi", "e:hi"];
    await becomes(running, all);

    await setEnabled(false);
    await becomes(running, []);
    // VS Code names the source only if it gave the library that extension's own API.
    await window.execute("notifications.showList");
    const shown = window.page.locator(".notifications-center .notification-list-item-source");
    await becomes(
      async () => (await shown.allTextContents()).sort(),
      ["Source: a", "Source: b", "Source: c", "Source: d", "Source: e"],
    );

    await setEnabled(true);
    await becomes(running, all);
  });
});
