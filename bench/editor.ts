import { cpSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import manifest from "../package.json";
import { root, scratchFolder } from "../test/support/cleanup";
import { serve } from "../test/support/command";
import { openWindow, startEditor } from "../test/support/editor";
import { flagService } from "../test/support/flag-service";
import { packaged } from "../test/support/vscode-server";
import { becomes } from "../test/support/wait";
import { figure, median, quantile, ratioRow, sideBySide } from "./measure";

/** An extension that times the loading and activation of its `dist/extension.js`, when asked. */
function stopwatch(fields, fill) {
  const folder = join(scratchFolder(), fields.name);
  mkdirSync(join(folder, "dist"), { recursive: true });
  fill(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...fields, main: "stopwatch.js" }));
  writeFileSync(
    join(folder, "stopwatch.js"),
    `exports.activate = (context) => () => {
      const start = performance.now();
      require("./dist/extension.js").activate(context);
      return performance.now() - start;
    };`,
  );
  return folder;
}

export async function activation() {
  const { publisher, version, engines } = manifest;
  const unpacked = [
    stopwatch(manifest, (folder) =>
      cpSync(join(root, "dist"), join(folder, "dist"), { recursive: true }),
    ),
    stopwatch({ name: "empty", publisher, version, engines, activationEvents: ["*"] }, (folder) =>
      writeFileSync(
        join(folder, "dist", "extension.js"),
        'require("vscode"); exports.activate = () => {};',
      ),
    ),
  ];
  const flags = await flagService({ "ide.global.enable": true });
  const window = await (
    await startEditor({ packages: [], unpacked, env: flags.env })
  ).open({ wait: false });
  const ids = ["empty", "signalbox"].map((name) => `${publisher}.${name}`);
  const time = (id) =>
    window.run(({ vscode }, id) => vscode.extensions.getExtension(id).exports(), id);

  const empties = [];
  async function inFreshHost(answer) {
    flags.answer = answer;
    await window.reload(false);
    await window.run(async ({ vscode }, ids) => {
      await Promise.all(ids.map((id) => vscode.extensions.getExtension(id).activate()));
      // In a real window, the built-in extensions have made the host gather its settings by now.
      vscode.workspace.getConfiguration("editor").inspect("fontSize");
    }, ids);
    // The browser shares this machine, and is busy for a while after a reload.
    await sleep(5000);
    empties.push(await time(ids[0]));
    return time(ids[1]);
  }
  const [healthy, hanging] = await sideBySide(
    15,
    () => inFreshHost(flags.forward),
    () => inFreshHost(() => {}),
  );
  const extra = healthy - median(empties);
  return [
    {
      what: "Loading the bundle plus `activate()`",
      ours: figure(healthy, "ms"),
      against: `an empty extension: ${figure(median(empties), "ms")}`,
      result: `${figure(extra, "ms")} more`,
      reach: "20 ms more at most",
      met: extra <= 20,
    },
    ratioRow("The same, with the flag service hanging", [hanging, healthy], "ms", "healthy", {
      atMost: 1.2,
    }),
  ];
}

export async function propagation() {
  const file = join(scratchFolder(), "flags.json");
  const save = (flagValues) => writeFileSync(file, JSON.stringify({ flagValues }));
  save({ "ide.global.enable": false });
  const { window } = await openWindow({ env: (await serve(file)).env });
  await window.run((host) => void host.api.onDidChange(() => host.check?.()));

  /** From the save until the extension host has the value. Both ends read one clock. */
  async function delay(key, value) {
    await window.run(
      (host, key, value) => {
        host.seen = new Promise(
          (resolve) => (host.check = () => host.api.flag(key) === value && resolve(Date.now())),
        );
      },
      key,
      value,
    );
    const savedAt = Date.now();
    save({ "ide.global.enable": true, [key]: value });
    return (await window.run(({ seen }) => seen)) - savedAt;
  }

  const [kills, changes] = [[], []];
  for (let round = 0; round < 40; round++) {
    await delay("ide.global.enable", true).then(() => window.sidecar());
    await sleep(500);
    changes.push(await delay("round", round));
    await sleep(200);
    kills.push(await delay("ide.global.enable", false));
    await becomes(() => window.liveSidecars(), []);
  }
  return Object.entries({
    "the window is disabled": kills,
    "a sidecar flag has changed in the editor": changes,
  }).map(([until, samples]) => ({
    what: `A rule saved, until ${until}`,
    ours: figure(median(samples), "ms"),
    against: "the poll: 60 s",
    result: `p95 ${figure(quantile(samples, 0.95), "ms")}`,
    reach: "p95 250 ms or less",
    met: quantile(samples, 0.95) <= 250,
  }));
}

export async function size() {
  const kilobytes = statSync(await packaged()).size / 1000;
  return [
    {
      what: "The VSIX",
      ours: figure(kilobytes, "KB"),
      reach: "400 KB or less",
      met: kilobytes <= 400,
    },
  ];
}
