import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { freePort, installCodeServer, untilAnswering } from "../../src/cli/demo/code-server";
import { run, startTree } from "../../src/cli/demo/processes";
import { newBrowserContext } from "./browser";
import { cache, cleanEnvironment, defer, deferToEnd, root, scratchFolder } from "./cleanup";
import { closedPort } from "./servers";

const made = new Map();

function once(key, make) {
  const name = JSON.stringify(key);
  if (!made.has(name)) made.set(name, make());
  return made.get(name);
}

/** A VSIX from `npm run package`. */
export function packaged(stamp = {}) {
  return once(stamp, async () => {
    const path = join(scratchFolder(deferToEnd), "out", "signalbox.vsix");
    const options = Object.entries(stamp).flatMap(([name, value]) => [
      `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`,
      value,
    ]);
    await run("npm", ["run", "package", "--", "--out", path, ...options], { cwd: root });
    return path;
  });
}

/** A runtime, and the script of VS Code's own server. */
export async function servedVSCode() {
  return { node: process.execPath, folder: await installCodeServer(cache) };
}

const serverScript = ({ folder }) => join(folder, "lib", "vscode", "out", "server-main.js");

/** A folder where VS Code itself has installed these VSIX files, beside these unpacked extensions. */
export function installed(vscode, packages, unpacked) {
  return once([vscode, packages, unpacked], async () => {
    const home = scratchFolder(deferToEnd);
    const extensions = join(home, "extensions");
    for (const folder of unpacked)
      cpSync(folder, join(extensions, basename(folder)), { recursive: true });
    const installs = packages.flatMap((path) => ["--install-extension", path]);
    const args = [serverScript(vscode), "--server-data-dir", home, ...installs];
    const env = cleanEnvironment({ EXTENSIONS_GALLERY: "{}" });
    if (packages.length > 0) await run(vscode.node, args, { env });
    return extensions;
  });
}

/** Only those that hold no code. Some of the others call their makers. */
function builtIns({ folder }) {
  return once(["built in", folder], () => {
    const kept = scratchFolder(deferToEnd);
    for (const name of ["theme-defaults", "theme-seti", "json", "yaml"]) {
      cpSync(join(folder, "lib", "vscode", "extensions", name), join(kept, name), {
        recursive: true,
      });
    }
    return kept;
  });
}

/**
 * code-server leaves the host out of the address of the user's settings, and so never notices that
 * the file has changed. With the host put in, it does, as desktop VS Code does.
 */
const watchUserSettings = `new MutationObserver((_, observer) => {
  const element = document.getElementById("vscode-workbench-web-configuration");
  if (!element) return;
  observer.disconnect();
  const settings = JSON.parse(element.dataset.settings);
  settings.userDataPath = "//" + location.host + settings.userDataPath;
  element.dataset.settings = JSON.stringify(settings);
}).observe(document, { childList: true, subtree: true });`;

const quiet = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "workbench.reduceMotion": "on",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "git.enabled": false,
  "json.schemaDownload.enable": false,
};

/** A running editor renames and deletes its temporary files. */
function readUnlessGone(path) {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (error.code === "ENOENT") return "";
    throw error;
  }
}

/** VS Code's server with a profile of its own, and a browser to open it in. */
export async function startVSCodeServer(options) {
  const { vscode, extensions, env = {}, settings = {}, telemetry = "off", trust = false } = options;
  const home = scratchFolder();
  const workspace = join(home, "workspace");
  const user = join(home, "data", "User");
  const machine = join(home, "data", "Machine");
  for (const folder of [workspace, user, machine]) mkdirSync(folder, { recursive: true });
  const settingsFile = join(user, "settings.json");
  function writeSettings(values) {
    // A server reads machine-scoped settings from a file of their own.
    for (const folder of [user, machine]) {
      const own = Object.entries({ ...quiet, ...values }).filter(
        ([key]) => /\.launchDarkly\.|\.rulesUrl$/.test(key) === (folder === machine),
      );
      writeFileSync(
        join(folder, "settings.json"),
        JSON.stringify(Object.fromEntries(own), undefined, 2),
      );
    }
  }
  writeSettings(settings);

  const nowhere = (await closedPort()).url;
  const port = await freePort();
  const server = startTree(
    vscode.node,
    [
      ...[serverScript(vscode), "--host", "127.0.0.1", "--port", String(port)],
      ...["--accept-server-license-terms", "--without-connection-token"],
      ...["--telemetry-level", telemetry, "--server-data-dir", home],
      ...["--builtin-extensions-dir", builtIns(vscode)],
      ...(extensions ? ["--extensions-dir", extensions] : []),
      ...(trust ? [] : ["--disable-workspace-trust"]),
    ],
    {
      env: cleanEnvironment({
        EXTENSIONS_GALLERY: "{}",
        CS_TELEMETRY_URL: nowhere,
        SIGNALBOX_CCLOUD_URL: nowhere,
        ...env,
      }),
    },
  );
  defer(server.stop);
  const url = `http://127.0.0.1:${port}`;
  await untilAnswering(`${url}/version`, server);

  const browser = await newBrowserContext(options.browser);
  defer(() => browser.close());
  await browser.addInitScript(watchUserSettings);
  // With no key from the server, the workbench forgets its secrets at each reload.
  await browser.route("**/mint-key", (route) => route.fulfill({ body: Buffer.alloc(32, 7) }));

  /** The text of every file of the profile whose path matches. */
  const read = (pattern) =>
    readdirSync(home, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .filter((path) => pattern.test(path))
      .map(readUnlessGone)
      .join("\n");

  return {
    ...{ url, port, home, workspace, browser, settingsFile, writeSettings, read },
    writeWorkspaceSettings(values) {
      mkdirSync(join(workspace, ".vscode"), { recursive: true });
      writeFileSync(join(workspace, ".vscode", "settings.json"), JSON.stringify(values));
    },
    storage: join(user, "globalStorage", "signalbox.signalbox", "signalbox"),
    readSettings: () => JSON.parse(readFileSync(settingsFile, "utf8")),
    log: () => read(/Signalbox\.log$/),
  };
}
