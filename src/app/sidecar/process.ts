import { spawn } from "node:child_process";
import { dirname } from "node:path";
import { createInterface } from "node:readline";
import { type Log, logLevels } from "../../core/log";
import { type Handshake, parseHandshake } from "../../protocol/sidecar-process";

const GRACE_MS = 1000;

/** These could make Node load or debug other code. The ones about trust and UNC paths are passed on. */
const NODE_VARIABLES =
  /^(NODE_(?!EXTRA_CA_CERTS|USE_SYSTEM_CA|TLS_|UNC_HOST_ALLOWLIST|DISABLE_UNC_ACCESS_CHECKS)|ELECTRON_|VSCODE_(INSPECTOR|NODE)_OPTIONS)/i;

export interface SidecarProcess {
  /** Stays pending if the process never says where it listens. */
  readonly handshake: Promise<Handshake>;
  /** Resolves, with the cause, when the process is gone. */
  readonly exited: Promise<string>;
  stop(): void;
}

/** Runs the script on the host's own runtime, so users need no Node. It dies with our end of stdin. */
export function spawnSidecar(script: string, env: NodeJS.ProcessEnv, log: Log): SidecarProcess {
  const inherited = Object.entries(env).filter(([name]) => !NODE_VARIABLES.test(name));
  const child = spawn(process.execPath, [script, "--exit-on-stdin-close"], {
    env: { ...Object.fromEntries(inherited), ELECTRON_RUN_AS_NODE: "1" },
    // Windows could not update the extension's folder while a process stands in it, and the
    // temporary folder may not exist.
    cwd: dirname(process.execPath),
    windowsHide: true,
  });

  let lastError = "";
  createInterface(child.stderr).on("line", (line) => {
    const level = logLevels.find((level) => line.startsWith(`[${level}] `));
    const message = level ? line.slice(level.length + 3) : line;
    // A crash before the sidecar's own code runs is reported by Node, in its own way.
    if (level === "error" || (!level && /^\w*Error\b/.test(line))) lastError = message;
    if (message.trim()) log[level ?? "warn"](`Sidecar: ${message}`);
  });

  let killTimer: NodeJS.Timeout | undefined;
  const exited = new Promise<string>((resolve) => {
    child.on("error", (error) => resolve(`It could not be started: ${error.message}`));
    child.on("close", (code, signal) => {
      const how = signal ? `It was ended by ${signal}.` : `It exited with code ${code}.`;
      resolve(`${how} ${signal ? "" : lastError}`.trim());
    });
  }).finally(() => clearTimeout(killTimer));

  return {
    exited,
    // Never logged: this line holds the token.
    handshake: new Promise((resolve) => {
      createInterface(child.stdout).on("line", (line) => {
        const handshake = parseHandshake(line);
        if (handshake) resolve(handshake);
      });
    }),
    stop() {
      // A stopped process does not act on SIGTERM.
      if (child.kill()) killTimer ??= setTimeout(() => child.kill("SIGKILL"), GRACE_MS);
    },
  };
}
