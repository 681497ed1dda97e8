import assert from "node:assert/strict";
import { once } from "node:events";
import { cpSync } from "node:fs";
import http from "node:http";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import autocannon from "autocannon";
import { inScope, scratchFolder } from "../test/support/cleanup";
import { closedPort, listen } from "../test/support/servers";
import { runNode, sidecarScript } from "../test/support/sidecar";
import { registry } from "../test/support/stand-ins";
import { cachesSaved, dropCaches } from "./compile-caches";
import { figure, ratioRow, sideBySide, timed } from "./measure";

const bareScript = join(__dirname, "bare-server.cjs");
const floorScript = join(__dirname, "floors", "sidecar.cjs");
const probe = ["--require", join(__dirname, "probe.cjs")];
/** Extra certificates add the same long wait to the start of both sides, and so hide a difference. */
const plainNode = { NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
const FLAG = "/feature-flags/flag-0/value";

/** Answers from memory, so that its own speed is not what is measured. */
async function serviceWith(count) {
  const flags = Array.from({ length: count }, (_, n) => [
    `flag-${n}`,
    { value: true, variation: 0, version: 1 },
  ]);
  const body = Buffer.from(JSON.stringify(Object.fromEntries(flags)));
  const { url } = await listen(http.createServer((_, response) => response.end(body)));
  return { SIGNALBOX_LD_CLIENT_ID: "id", SIGNALBOX_LD_BASE_URL: url };
}

async function start(args, env) {
  const { child } = runNode(
    args,
    { ...env, ...plainNode },
    { stdio: ["pipe", "pipe", "pipe", "ipc"] },
  );
  const { url, token } = JSON.parse((await once(createInterface(child.stdout), "line"))[0]);
  const headers = { authorization: `Bearer ${token}` };
  const base = `${url}/gateway/v1`;
  async function call(method, path, json) {
    const [response] = await once(
      http.request(base + path, { method, headers }).end(JSON.stringify(json)),
      "response",
    );
    assert.equal(response.statusCode, 200);
    await once(response.resume(), "end");
  }
  const holds = async () => (child.send("?"), (await once(child, "message"))[0]);
  return { base, headers, call, holds };
}

export async function sidecar() {
  const env = await serviceWith(50);
  const both = (rounds, measure) =>
    sideBySide(
      rounds,
      ...[sidecarScript, bareScript].map((script) => () => inScope(() => measure(script))),
    );

  const starting = (script) => () =>
    inScope(() => timed(async () => (await start([script], env)).call("GET", FLAG)));
  const [dist, fresh] = [dirname(sidecarScript), scratchFolder()];
  cpSync(dist, fresh, { recursive: true });
  for (const folder of [dist, fresh]) dropCaches(folder);
  await inScope(async () => {
    await (await start([sidecarScript], env)).call("GET", FLAG);
    await cachesSaved(dist);
  });
  // These end before they can save a cache.
  const [ours, floor, first, bare] = await sideBySide(
    201,
    ...[sidecarScript, floorScript, join(fresh, "sidecar.js"), bareScript].map(starting),
  );
  const memory = await both(5, async (script) => {
    const { call, holds } = await start([...probe, script], env);
    await call("GET", FLAG);
    await sleep(2000);
    return (await holds()).rss / 2 ** 20;
  });
  async function loading(script) {
    const { base, headers } = await start([script], env);
    const options = { url: base + FLAG, headers, duration: 1, connections: 10, pipelining: 10 };
    return async () => {
      const { non2xx, errors, requests } = await autocannon(options);
      assert.equal(non2xx + errors, 0);
      return requests.average;
    };
  }
  const rates = await sideBySide(31, await loading(sidecarScript), await loading(bareScript));
  const against = "bare `node:http`";
  return [
    ratioRow(
      "The sidecar: spawn until a flag from its first poll is served",
      [ours, bare],
      "ms",
      against,
      { atMost: 1.3 },
    ),
    ratioRow("The floor for that", [floor, bare], "ms", "the same", { atMost: 1.3 }),
    ratioRow("An install's first start, with no compile cache", [first, bare], "ms", "the same", {
      atMost: 1.3,
    }),
    ratioRow("Sidecar, idle memory", memory, "MiB", against, { atMost: 1.25 }),
    ratioRow("Flag route", rates, "requests/s", against, { atLeast: 0.85 }),
  ];
}

export async function scale() {
  async function refreshing(count) {
    const { call } = await start([sidecarScript], await serviceWith(count));
    return () => timed(() => call("POST", "/feature-flags/refresh"));
  }
  async function listing(count) {
    const { call } = await start([sidecarScript], { SIGNALBOX_CHECK_SECONDS: "3600" });
    const spec = {
      name: "Registry",
      type: "DIRECT",
      schema_registry: { uri: (await registry()).url },
    };
    for (let added = 0; added < count; added++) await call("POST", "/connections", spec);
    return () => timed(() => call("GET", "/connections"));
  }
  const linear = { atMost: 10 };
  return [
    ratioRow(
      "A refresh of 5,000 flags",
      await sideBySide(201, await refreshing(5000), await refreshing(500)),
      "ms",
      "500 flags",
      linear,
    ),
    ratioRow(
      "Listing 500 connections",
      await sideBySide(201, await listing(500), await listing(50)),
      "ms",
      "50 connections",
      linear,
    ),
  ];
}

export async function soak() {
  const env = { ...(await serviceWith(50)), SIGNALBOX_CHECK_SECONDS: "3600" };
  const { call, holds } = await start(["--expose-gc", ...probe, sidecarScript], env);
  await call("POST", "/connections", {
    ...{ id: "c", name: "Both", type: "DIRECT" },
    kafka_cluster: { bootstrap_servers: (await closedPort()).address },
    schema_registry: { uri: (await registry()).url },
  });
  async function after(polls, rechecks) {
    for (let done = 0; done < polls; done++) await call("POST", "/feature-flags/refresh");
    for (let done = 0; done < rechecks; done++) await call("POST", "/connections/c/check");
    await sleep(1000);
    return holds();
  }
  const [early, late] = [await after(100, 100), await after(9900, 900)];
  const later = await after(10_000, 1000);
  const heap = ({ heapUsed }) => heapUsed / 2 ** 20;
  const flat = { atMost: 1.05 };
  return [
    ratioRow(
      "Heap after 10,000 polls and 1,000 rechecks",
      [late, early].map(heap),
      "MiB",
      "after 100 of each",
      flat,
    ),
    ratioRow("Heap after as many again", [later, late].map(heap), "MiB", "before them", flat),
    {
      what: "Open handles after 10,000 polls and 1,000 rechecks",
      ours: figure(late.handles, "handles"),
      against: `after 100 of each: ${early.handles}`,
      result: `${late.handles - early.handles} more`,
      reach: "none more",
      met: late.handles <= early.handles,
    },
  ];
}
