import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root, scratchFolder } from "../test/support/cleanup";
import { openWindow } from "../test/support/editor";
import { flagService } from "../test/support/flag-service";

const MINUTES = Number(process.env.BENCH_IDLE_MINUTES ?? 10);

/** The extension, with both of its processes logging their timers to `log`. */
function probed(log) {
  const folder = join(scratchFolder(), "signalbox");
  for (const part of ["package.json", "dist", "media"]) {
    cpSync(join(root, part), join(folder, part), { recursive: true });
  }
  // The host has timers that are not ours. In the sidecar, Node's own count too.
  for (const [script, within] of Object.entries({ extension: "signalbox", sidecar: "" })) {
    const path = join(folder, "dist", `${script}.js`);
    const [probe, ...args] = [join(__dirname, "timer-probe.cjs"), log, within].map((text) =>
      JSON.stringify(text),
    );
    const code = readFileSync(path, "utf8").replace(/^#!.*/, "");
    writeFileSync(path, `"use strict";require(${probe})(${args});${code}`);
  }
  return folder;
}

export async function idle() {
  const log = join(scratchFolder(), "timers");
  const flags = await flagService({ "ide.global.enable": true });
  const { editor, window } = await openWindow({
    ...{ packages: [], unpacked: [probed(log)] },
    env: flags.env,
  });
  await window.sidecar();
  await sleep(30_000);

  writeFileSync(log, "");
  const [began, requestsBefore] = [Date.now(), flags.requests.length];
  await sleep(MINUTES * 60_000);

  const written = readdirSync(editor.home, { recursive: true })
    .filter((path) => /signalbox/i.test(path))
    .filter((path) => statSync(join(editor.home, path)).mtimeMs > began);
  const firings = new Map();
  for (const place of readFileSync(log, "utf8").split("\n").filter(Boolean)) {
    firings.set(place, (firings.get(place) ?? 0) + 1);
  }
  for (const [place, count] of firings) console.error(`${count} × ${place}`);

  const row = (what, count, most) => ({
    what: `An idle window, over ${MINUTES} minutes: ${what}`,
    ours: String(count),
    reach: most ? `${most} at most` : "none",
    met: count <= most,
  });
  return [
    row("flag requests", flags.requests.length - requestsBefore, MINUTES),
    row("files written, logs included", written.length, 0),
    row("firings of the busiest timer", Math.max(...firings.values()), MINUTES),
  ];
}
