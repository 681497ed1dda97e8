import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratchFolder } from "../test/support/cleanup";
import { serve } from "../test/support/command";
import { openWindow } from "../test/support/editor";
import { becomes } from "../test/support/wait";
import { figure, median, quantile, ROUNDS } from "./measure";

/** Runs in the host, and makes `reachedAt` the time at which the extension enters this state. */
function watchFor(host, state) {
  host.reachedAt = new Promise((resolve) => {
    const listener = host.api.onDidChange(() => {
      if (host.api.state !== state) return;
      resolve(Date.now());
      listener.dispose();
    });
  });
}

export async function kill() {
  const file = join(scratchFolder(), "flags.json");
  function save(isEnabled) {
    writeFileSync(file, JSON.stringify({ flagValues: { "ide.global.enable": isEnabled } }));
  }
  save(true);
  const { window } = await openWindow({ env: (await serve(file)).env });

  const delays = [];
  for (let round = 0; round < ROUNDS * 2; round++) {
    await window.sidecar();
    await sleep(500);
    await window.run(watchFor, "disabled");
    const savedAt = Date.now();
    save(false);
    delays.push((await window.run(({ reachedAt }) => reachedAt)) - savedAt);
    await becomes(() => window.liveSidecars(), []);
    save(true);
  }
  const p95 = quantile(delays, 0.95);
  return [
    {
      what: "A kill, from save to window",
      ours: figure(median(delays), "ms"),
      result: `p95 ${figure(p95, "ms")}`,
      goal: "p95 250 ms",
      met: p95 <= 250,
    },
  ];
}
