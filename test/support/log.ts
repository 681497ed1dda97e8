import { logTo } from "../../src/core/log";

/** A log that keeps its warnings and errors. */
export function recordingLog() {
  const problems = [];
  const log = logTo(
    (level, message) => ["warn", "error"].includes(level) && problems.push(message),
  );
  return Object.assign(log, { problems });
}
