import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { inScope } from "../test/support/cleanup";
import { listen } from "../test/support/servers";
import { runNode, sidecarScript } from "../test/support/sidecar";
import { ratioRow, ROUNDS, sideBySide, timed } from "./measure";

const bareScript = join(__dirname, "bare-server.cjs");
const memoryProbe = join(__dirname, "memory-probe.cjs");

/** Serves 50 flags from memory, so that its own speed is not what is measured. */
async function flagService() {
  const flag = { value: true, variation: 0, version: 1 };
  const flags = Array.from({ length: 50 }, (_, n) => [`flag-${n}`, flag]);
  const body = JSON.stringify(Object.fromEntries(flags));
  return listen(http.createServer((_, response) => response.end(body)));
}

/** Spawns a server, and gives its process once it has served a flag. */
async function spawnAndAsk(args, env) {
  const { child } = runNode(args, env, { stdio: ["pipe", "pipe", "pipe", "ipc"] });
  const [handshake] = await once(createInterface(child.stdout), "line");
  const { url, token } = JSON.parse(handshake);
  const headers = { authorization: `Bearer ${token}` };
  const request = http.get(`${url}/gateway/v1/feature-flags/flag-0/value`, { headers });
  const [response] = await once(request, "response");
  assert.equal(JSON.parse(await text(response)), true);
  return child;
}

export async function sidecar() {
  const env = {
    SIGNALBOX_LD_CLIENT_ID: "id",
    SIGNALBOX_LD_BASE_URL: (await flagService()).url,
    // These would add the same long wait to both sides, and so hide a difference.
    NODE_EXTRA_CA_CERTS: undefined,
    NODE_OPTIONS: undefined,
  };
  function compare(rounds, measure) {
    const sides = [sidecarScript, bareScript].map((script) => () => inScope(() => measure(script)));
    return sideBySide(rounds, ...sides);
  }

  const times = await compare(ROUNDS * 9, (script) => timed(() => spawnAndAsk([script], env)));
  const memory = await compare(Math.min(ROUNDS, 3), async (script) => {
    const child = await spawnAndAsk(["--require", memoryProbe, script], env);
    await sleep(2000);
    child.send("memory");
    const [{ rss }] = await once(child, "message");
    return rss / 2 ** 20;
  });
  return [
    ratioRow("The sidecar's start", times, "ms", "`node:http`", { atMost: 1.7 }),
    ratioRow("Its idle memory", memory, "MiB", "`node:http`", { atMost: 1.1 }),
  ];
}
