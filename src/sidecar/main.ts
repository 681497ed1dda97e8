import { writeSync } from "node:fs";
import { catalog, connectionGates } from "../catalog";
import { logTo, messageOf } from "../core/log";
import { readConfiguration } from "./configuration";
import { startSidecar } from "./start";

const BAD_CONFIGURATION = 2;
const STDOUT = 1;

const log = logTo((level, message) => process.stderr.write(`[${level}] ${message}\n`));

async function main(args: string[]): Promise<void> {
  const configuration = readConfiguration(args, process.env);
  if (typeof configuration === "string") {
    log.error(configuration);
    process.exitCode = BAD_CONFIGURATION;
    return;
  }
  // Nothing here is stored, so leaving at once is leaving cleanly.
  const exit = () => process.exit(0);
  process.on("SIGTERM", exit).on("SIGINT", exit);
  if (configuration.exitOnStdinClose) process.stdin.on("close", exit).on("error", exit).resume();

  const { url, token } = await startSidecar({ catalog, connectionGates, configuration, log });
  // Making `process.stdout` for this one line would add a twentieth to the start.
  writeSync(STDOUT, `${JSON.stringify({ url, token })}\n`);
}

// One line, which the editor can show as the cause. Node's own report ends with its version.
process.on("uncaughtException", (error) => {
  log.debug(error.stack?.replaceAll(/\s*\n\s*/g, " ") ?? "");
  log.error(messageOf(error));
  process.exit(1);
});

void main(process.argv.slice(2));
