import { cpSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import manifest from "../package.json";
import { root, scratchFolder } from "../test/support/cleanup";
import { serve } from "../test/support/command";
import { openWindow } from "../test/support/editor";
import { flagService } from "../test/support/flag-service";
import { packaged } from "../test/support/vscode-server";
import { becomes } from "../test/support/wait";
import { cachesSaved, dropCaches } from "./compile-caches";
import { freshHosts, onRequest } from "./hosts";
import { figure, median, quantile, ratioRow, ROUNDS, sideBySide } from "./measure";

/** Runs in the host. */
function timeActivation({ subject }) {
  const began = performance.now();
  subject.load().activate(subject.context);
  return performance.now() - began;
}

export async function activation() {
  const script = 'require("vscode"); exports.activate = () => {};';
  const floor = join(__dirname, "floors", "extension.cjs");
  const unpacked = [
    await onRequest(
      "signalbox",
      (dist) => cpSync(join(root, "dist"), dist, { recursive: true }),
      manifest,
    ),
    await onRequest("empty", (dist) => writeFileSync(join(dist, "extension.js"), script)),
    await onRequest("floor", (dist) => cpSync(floor, join(dist, "extension.js")), {
      contributes: JSON.parse(
        JSON.stringify(manifest.contributes).replaceAll("signalbox", "floor"),
      ),
    }),
  ];
  const flags = await flagService({ "ide.global.enable": true });
  const inFreshHost = await freshHosts(unpacked, flags.env);
  const time = (name, answer) => () => {
    flags.answer = answer;
    return inFreshHost(name, timeActivation);
  };
  const dist = await inFreshHost("signalbox", ({ subject }) =>
    subject.context.asAbsolutePath("dist"),
  );
  async function firstStart() {
    dropCaches(dist);
    const ms = await time("signalbox", flags.forward)();
    await cachesSaved(dist);
    return ms;
  }
  const [first, healthy, hanging, empty, least] = await sideBySide(
    ROUNDS,
    firstStart,
    time("signalbox", flags.forward),
    time("signalbox", () => {}),
    time("empty", flags.forward),
    time("floor", flags.forward),
  );
  const row = (what, ms) => ({
    what,
    ours: figure(ms, "ms"),
    against: `an empty extension: ${figure(empty, "ms")}`,
    result: `${figure(ms - empty, "ms")} more`,
    reach: "20 ms more at most",
    met: ms - empty <= 20,
  });
  return [
    row("Signalbox: loading and `activate()`", healthy),
    row("The floor for that", least),
    row("An install's first start, with no compile cache", first),
    ratioRow("Signalbox, with the flag service hanging", [hanging, healthy], "ms", "healthy", {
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
      reach: "600 KB or less",
      met: kilobytes <= 600,
    },
  ];
}
