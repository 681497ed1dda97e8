import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { run } from "../../src/cli/demo/processes";
import { cache, scratchFolder } from "../support/cleanup";
import { httpServer } from "../support/servers";

/** Hears what the extensions report, and answers each report when and how the test says. */
export async function observer() {
  const events = [];
  const answers = new Map();
  const { url } = await httpServer(async (request, response) => {
    const event = decodeURIComponent(request.url.slice(1)).replace("/", " ");
    events.push(event);
    const answer = await answers.get(event);
    response.writeHead(200, { "access-control-allow-origin": "*" }).end(answer);
  });
  return {
    url,
    count: (event) => events.filter((heard) => heard === event).length,
    forget: () => events.splice(0),
    /** Gives the function that sends the answer. */
    hold(event) {
      let release;
      answers.set(event, new Promise((resolve) => (release = resolve)));
      return release;
    },
  };
}

async function languageLibraries() {
  const folder = join(cache, "language-client-9");
  if (!existsSync(join(folder, "package-lock.json"))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), "{}");
    const packages = ["vscode-languageclient@9", "vscode-languageserver@9"];
    await run("npm", ["install", "--ignore-scripts", "--prefix", folder, ...packages]);
  }
  return join(folder, "node_modules");
}

const formats = {
  node: {
    manifest: { main: "main.js" },
    bundle: { platform: "node", format: "cjs" },
  },
  web: {
    manifest: { browser: "main.js" },
    bundle: { platform: "browser", format: "cjs" },
  },
  module: {
    manifest: { main: "main.js", type: "module" },
    bundle: { platform: "node", format: "esm" },
  },
};

/** Bundles a file of `./extensions` as its author would, against the built package. */
export function bundleSource(name, outfile, options) {
  const entryPoints = [join(__dirname, "extensions", name)];
  return build({ ...options, entryPoints, outfile, bundle: true, external: ["vscode"] });
}

/** Gives the folder of an unpacked extension, whose manifest also has these fields. */
export async function fixture(name, format, observerUrl, fields) {
  const folder = join(scratchFolder(), name);
  const options = {
    ...formats[format].bundle,
    define: { NAME: JSON.stringify(name), OBSERVER: JSON.stringify(observerUrl) },
    nodePaths: name === "client" ? [await languageLibraries()] : [],
  };
  await bundleSource(`${name}.mjs`, join(folder, "main.js"), options);
  if (name === "client") await bundleSource("server.mjs", join(folder, "server.cjs"), options);
  const manifest = {
    name,
    publisher: "test",
    version: "1.0.0",
    engines: { vscode: "^1.90.0" },
    ...formats[format].manifest,
    ...fields,
  };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  return folder;
}

function drawingEditor(name, filenamePattern) {
  return { viewType: `${name}.drawing`, displayName: "Drawing", selector: [{ filenamePattern }] };
}

export const shapesManifest = {
  displayName: "Shapes",
  activationEvents: ["onFileSystem:notes"],
  contributes: {
    commands: [
      { command: "shapes.hello", title: "Hello" },
      { command: "shapes.loose", title: "Loose" },
      { command: "editor.action.selectAll", title: "Select All", icon: "$(check)" },
    ],
    keybindings: [
      { key: "enter", command: "shapes.onEnter", when: "editorTextFocus && !shapes.disabled" },
    ],
    viewsContainers: { activitybar: [{ id: "shapes", title: "Shapes", icon: "$(circle)" }] },
    views: {
      shapes: [
        { id: "shapes.tree", name: "Tree" },
        { id: "shapes.page", name: "Page", type: "webview" },
      ],
    },
    viewsWelcome: [{ view: "shapes.tree", contents: "No shapes yet" }],
    customEditors: [drawingEditor("shapes", "*.drawing")],
  },
};

export const scopedManifest = {
  activationEvents: ["onFileSystem:memos"],
  contributes: { customEditors: [drawingEditor("scoped", "*.sketch")] },
};
