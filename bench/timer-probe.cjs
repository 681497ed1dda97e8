const { createHook } = require("node:async_hooks");
const { appendFileSync } = require("node:fs");

const TIMER_CODE = /node:(internal|timers)/;

/** Logs each firing of a timer, with the place that set it, if `within` is in that stack. */
module.exports = (file, within = "") => {
  const places = new Map();
  Error.stackTraceLimit = 20;
  createHook({
    init(id, type) {
      const frames = type === "Timeout" ? new Error().stack.split("\n").slice(2) : [];
      const place = frames.find((frame) => frame.includes(within) && !TIMER_CODE.test(frame));
      if (place) places.set(id, `${process.pid} ${place.trim()}`);
    },
    before: (id) => places.has(id) && appendFileSync(file, `${places.get(id)}\n`),
  }).enable();
};
