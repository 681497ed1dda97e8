import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { reply } from "./servers";
import { eventually } from "./wait";

/** Whatever of this gets through must not be believed. */
const poison = JSON.stringify({
  "ide.global.enable": { value: false, version: 999 },
  greeting: { value: "poison", version: 999 },
});

const body =
  (text, type = "application/json") =>
  (_, response) =>
    response.writeHead(200, { "content-type": type }).end(text);
const status = (code) => (_, response) => reply(response, code, JSON.parse(poison));

function* megabytes(count) {
  const chunk = Buffer.alloc(2 ** 20, " ");
  for (let sent = 0; sent < count; sent++) yield chunk;
  yield poison;
}

const bomb = gzipSync(Buffer.alloc(100 * 2 ** 20, " "), { level: 1 });

/** How a flag service goes wrong: its name, the cause to log, and how it answers. */
const table = [
  ["refuses connections", /Connection refused/],
  ["hangs", /Timed out/, () => {}],
  [
    "drips",
    /Timed out/,
    (_, response) => {
      response.writeHead(200, { "content-type": "application/json" });
      const drip = setInterval(() => response.write(" "), 20);
      response.on("close", () => clearInterval(drip));
    },
  ],
  ["answers 401", /HTTP 401/, status(401)],
  ["answers 404", /HTTP 404/, status(404)],
  ["answers 429", /HTTP 429/, status(429)],
  ["answers 500", /HTTP 500/, status(500)],
  ["is a login page", /login page/, body("<!doctype html><title>Sign in</title>", "text/html")],
  ["sends malformed JSON", /not a flag map/, body(poison.slice(0, -1))],
  ["sends null", /not a flag map/, body("null")],
  ["sends an error object", /not a flag map/, body('{"error": "proxy"}')],
  ["sends a list", /not a flag map/, body("[]")],
  [
    "cuts its body off",
    /cut off/,
    (_, response) => {
      response.writeHead(200, { "content-length": poison.length + 10 });
      response.write(poison, () => response.destroy());
    },
  ],
  [
    "sends 100 MB",
    /larger than 8 MiB/,
    (_, response) => Readable.from(megabytes(100)).pipe(response),
  ],
  [
    "sends 100 MB, compressed",
    /larger than 8 MiB/,
    (_, response) => response.writeHead(200, { "content-encoding": "gzip" }).end(bomb),
  ],
  [
    "sends gzip that is cut short",
    /damaged or cut off/,
    (_, response) =>
      response.writeHead(200, { "content-encoding": "gzip" }).end(bomb.subarray(0, 30)),
  ],
  [
    "redirects in a circle",
    /redirects/,
    ({ url }, response) => response.writeHead(302, { location: url }).end(),
  ],
];

export const faults = table.map(([name, cause, answer]) => ({
  name,
  cause,
  async begin(service) {
    if (!answer) return service.stop();
    service.answer = answer;
    service.cut();
  },
  /** Skips ahead until a window has met this fault at this many polls, or at more. */
  async meet(clock, service, times) {
    if (!answer) return clock.pass(times * 70_000);
    if (!cause.test("Timed out")) return clock.poll(service, times);
    // The last poll to begin shows that those before it have ended.
    const target = service.polls() + times + 1;
    await eventually(async () => {
      await clock.jump(3000);
      assert.ok(service.polls() >= target);
    });
  },
  async end(service) {
    if (!answer) return service.start();
    service.heal();
    service.cut();
  },
}));
