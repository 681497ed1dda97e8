import { catalog, connectionGates } from "../catalog";
import { logTo, messageOf } from "../core/log";
import { readConfiguration } from "./configuration";
import { startSidecar } from "./start";

const BAD_CONFIGURATION = 2;

const log = logTo((level, message) => process.stderr.write(`[${level}] ${message}\n`));

async function main(args: string[]): Promise<void> {
  const configuration = readConfiguration(args, process.env);
  if (typeof configuration === "string") {
    log.error(configuration);
    process.exitCode = BAD_CONFIGURATION;
    return;
  }
  // The sidecar stores nothing, so it can exit at once.
  const exit = () => process.exit(0);
  process.on("SIGTERM", exit).on("SIGINT", exit);
  if (configuration.exitOnStdinClose) process.stdin.on("close", exit).on("error", exit).resume();

  const { url, token } = await startSidecar({ catalog, connectionGates, configuration, log });
  process.stdout.write(`${JSON.stringify({ url, token })}\n`);
}

// The editor shows the last error line as the cause, and Node's own report would end with its version.
process.on("uncaughtException", (error) => {
  log.debug(error.stack?.replaceAll(/\s*\n\s*/g, " ") ?? "");
  log.error(messageOf(error));
  process.exit(1);
});

void main(process.argv.slice(2));
