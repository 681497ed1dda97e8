import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "esbuild";
import { scratchFolder } from "../test/support/cleanup";
import { startEditor } from "../test/support/editor";

/** An extension that loads its `dist/extension.js` only when it is asked to. `fill` writes that. */
async function onRequest(name, fill, fields = {}) {
  const folder = join(scratchFolder(), name);
  mkdirSync(join(folder, "dist"), { recursive: true });
  await fill(join(folder, "dist"));
  const manifest = {
    name,
    publisher: "signalbox",
    version: "1.0.0",
    engines: { vscode: "^1.90.0" },
  };
  const json = { ...manifest, activationEvents: ["*"], ...fields, main: "on-request.js" };
  writeFileSync(join(folder, "package.json"), JSON.stringify(json));
  writeFileSync(
    join(folder, "on-request.js"),
    'exports.activate = (context) => ({ context, load: () => require("./dist/extension.js") });',
  );
  return folder;
}

/** An `onRequest` extension, bundled and minified as its author would. */
export function bundledAdopter(name, entryFile, fields = {}) {
  const bundle = (outdir) =>
    build({
      entryPoints: { extension: entryFile },
      outdir,
      bundle: true,
      minify: true,
      platform: "node",
      // This lets esbuild drop what is unused from a package that has both kinds of module.
      mainFields: ["module", "main"],
      external: ["vscode"],
    });
  return onRequest(name, bundle, fields);
}

/** Gives a function that runs a task in a new extension host, with one of these extensions. */
export async function freshHosts(unpacked, env) {
  const window = await (await startEditor({ packages: [], unpacked, env })).open({ wait: false });
  return async (name, task, ...args) => {
    await window.reload(false);
    await window.run(async (host, id) => {
      host.subject = await host.vscode.extensions.getExtension(id).activate();
    }, `signalbox.${name}`);
    // The browser shares this machine, and is busy for a while after a reload.
    await sleep(2000);
    // In a real window, the built-in extensions have made the host gather its settings by now.
    // This comes last, since the host forgets them whenever the starting workbench changes one.
    await window.run(
      ({ vscode }) => void vscode.workspace.getConfiguration("editor").inspect("fontSize"),
    );
    return window.run(task, ...args);
  };
}
