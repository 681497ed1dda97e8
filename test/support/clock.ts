import assert from "node:assert/strict";
import { createHook } from "node:async_hooks";
import http from "node:http";
import sinon from "sinon";
import { defer } from "./cleanup";
import { eventually } from "./wait";

const HOUR_MS = 3_600_000;
const THREAD_POOL_JOB = /^(FSREQ|FILEHANDLECLOSEREQ|SIGNREQUEST|HASHREQUEST|GETADDRINFO)/;

/** Node's zlib handle holds a chunk while it works on it, and keeps it if that fails. */
function isInflating(handle) {
  const owners = Object.getOwnPropertySymbols(handle).map((symbol) => handle[symbol]);
  return Boolean(handle.buffer) && !owners.some((owner) => owner?.destroyed);
}

/** Gives a function that says whether a request, a file or a signature is being worked on. */
function watchWork() {
  const pending = new Set();
  const inflaters = [];
  const hook = createHook({
    init(id, type, _, resource) {
      if (THREAD_POOL_JOB.test(type)) pending.add(id);
      if (type === "ZLIB") inflaters.push(resource);
    },
    before: (id) => pending.delete(id),
    destroy: (id) => pending.delete(id),
  }).enable();
  defer(() => hook.disable());

  const send = http.request;
  sinon.replace(http, "request", (...args) => {
    const request = send(...args);
    pending.add(request);
    request.on("close", () => pending.delete(request));
    request.on("response", ({ headers }) => {
      // A stream stays open for as long as its window does.
      if (headers["content-type"]?.startsWith("text/event-stream")) pending.delete(request);
    });
    return request;
  });
  return () => pending.size > 0 || inflaters.some(isInflating);
}

/**
 * A fake clock for windows that use real sockets and files. It skips ahead only while they are
 * idle, so a slow machine causes no timeout. Unless it `isFrozen`, it also runs like a real one.
 */
export function testClock({ now = Date.now(), isFrozen = false } = {}) {
  const isBusy = watchWork();
  const timers = sinon.useFakeTimers({
    now,
    toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"],
    shouldAdvanceTime: !isFrozen,
    shouldClearNativeTimers: true,
  });

  /** Waits until no work is under way. It cannot be used while a server hangs. */
  async function settle() {
    for (let idleTurns = 0; idleTurns < 5; idleTurns++) {
      await new Promise(setImmediate);
      if (!isBusy()) continue;
      await eventually(() => assert.ok(!isBusy(), "A request or a write never ended."), 45_000, 1);
      idleTurns = 0;
    }
  }

  /** Skips from timer to timer until the condition holds. */
  async function until(holds, limitMs = HOUR_MS) {
    const giveUpAt = performance.now() + limitMs;
    await settle();
    while (!holds()) {
      assert.ok(performance.now() <= giveUpAt, `It never came about: ${holds}`);
      // A step of at most a second keeps the limit, and any far timer, from being jumped to.
      const step = setTimeout(() => {}, 1000);
      timers.next();
      clearTimeout(step);
      await settle();
    }
  }

  return {
    settle,
    until,
    countTimers: () => timers.countTimers(),
    /** Sets the time of day, as a user does. No timer fires. */
    set: (time) => timers.setSystemTime(time),
    /** Skips ahead without waiting, as is needed while a server hangs. */
    jump: (ms) => timers.tickAsync(ms),
    async pass(ms) {
      let isOver = false;
      setTimeout(() => (isOver = true), ms);
      await until(() => isOver, ms + 1000);
    },
    /** Skips ahead until this service has been polled again, and its reply has been dealt with. */
    async poll(service, times = 1) {
      await settle();
      const target = service.polls() + times;
      await until(() => service.polls() >= target, times * HOUR_MS);
    },
  };
}
