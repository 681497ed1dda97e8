import { writeFileSync } from "node:fs";
import net from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratchFolder } from "../test/support/cleanup";
import { serve } from "../test/support/command";
import { openWindow } from "../test/support/editor";
import { listen } from "../test/support/servers";
import { figure } from "./measure";

const MINUTES = Number(process.env.BENCH_IDLE_MINUTES ?? 2);

/** Passes connections on to a server, and counts the requests and the bytes in both directions. */
async function countingRelay(target) {
  const { hostname, port } = new URL(target);
  const counts = { requests: 0, bytes: 0 };
  const relay = net.createServer((client) => {
    const server = net.connect(Number(port), hostname);
    client.on("data", (bytes) => {
      counts.requests += String(bytes).match(/ HTTP\/1\.1\r\n/g)?.length ?? 0;
      counts.bytes += bytes.length;
    });
    server.on("data", (bytes) => (counts.bytes += bytes.length));
    server.on("error", () => client.destroy());
    client.on("close", () => server.destroy());
    client.pipe(server).pipe(client);
  });
  const { url } = await listen(relay);
  return { url, counts };
}

export async function idle() {
  const file = join(scratchFolder(), "flags.json");
  writeFileSync(file, JSON.stringify({ flagValues: { "ide.global.enable": true } }));
  const service = await serve(file);
  const { url, counts } = await countingRelay(service.url);
  const { window } = await openWindow({ env: { ...service.env, SIGNALBOX_LD_BASE_URL: url } });
  await window.sidecar();
  // This lets the start's own requests end, and keeps each poll away from the edges of the count.
  await sleep(15_000);

  const before = { ...counts };
  await sleep(MINUTES * 60_000);
  const requests = (counts.requests - before.requests) / MINUTES;
  const bytes = (counts.bytes - before.bytes) / MINUTES;
  return [
    {
      what: "An idle window, each minute",
      ours: `requests: ${requests.toLocaleString("en")}`,
      result: figure(bytes, "bytes"),
      goal: "1 request",
      met: requests <= 1,
    },
  ];
}
