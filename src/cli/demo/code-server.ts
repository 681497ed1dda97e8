import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { nodeTransport, createSend } from "../../platform/node/send";
import { listenOnLoopback } from "../../platform/node/loopback";
import { withDeadline } from "../../platform/timing";
import { Refusal } from "../arguments";
import { type ProcessTree, run } from "./processes";

/** It holds VS Code 1.100.3, the last that runs on Node 20. */
const CODE_SERVER_VERSION = "4.100.3";

const START_MS = 60_000;

/**
 * VS Code writes its logs, and so every log channel, through a native module that needs a compiler.
 * This takes its place.
 */
const LOG_WRITER = `
const { appendFileSync, mkdirSync } = require("node:fs");
exports.setFlushOn = exports.setLevel = exports.shutdown = () => {};
exports.createAsyncRotatingLogger = exports.createRotatingLogger = async (_, file) => {
  mkdirSync(require("node:path").dirname(file), { recursive: true });
  let bare = false;
  const write = (level) => (text) => {
    const time = new Date().toISOString().replace("T", " ").slice(0, -1);
    appendFileSync(file, bare ? text : time + " [" + level + "] " + text + "\\n");
  };
  return {
    trace: write("trace"), debug: write("debug"), info: write("info"),
    warn: write("warning"), error: write("error"), critical: write("error"),
    clearFormatters() { bare = true; },
    setLevel() {}, setPattern() {}, flush() {}, drop() {},
  };
};
`;

/** Installs the npm package that holds VS Code's own server, once, and gives its folder. */
export async function installCodeServer(
  cache: string,
  version = CODE_SERVER_VERSION,
  alongside: Record<string, string> = {},
): Promise<string> {
  const folder = join(cache, `code-server-${version}`);
  const packageIn = (root: string) => join(root, "node_modules", "code-server");
  if (existsSync(folder)) return packageIn(folder);

  console.log(`Installing VS Code's server (code-server ${version}) into ${cache}…`);
  await mkdir(cache, { recursive: true });
  // Renamed when it is whole, so that an install that was cut off is never taken for one.
  const draft = await mkdtemp(`${folder}.draft-`);
  try {
    const manifest = {
      private: true,
      dependencies: { "code-server": version, ...alongside },
      // This is the first argon2 with prebuilt binaries, so no compiler is needed.
      overrides: { argon2: "0.44.0" },
    };
    await writeFile(join(draft, "package.json"), JSON.stringify(manifest));
    const vscode = join(packageIn(draft), "lib", "vscode");
    const install = ["install", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
    for (const cwd of [draft, vscode]) await run("npm", [...install, "--prefix", cwd], { cwd });
    await writeFile(join(vscode, "node_modules", "@vscode", "spdlog", "index.js"), LOG_WRITER);
    await rename(draft, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return packageIn(folder);
}

/** Gives the port, if nothing listens on it. For 0, it gives some free port. */
export async function freePort(wanted = 0): Promise<number> {
  const probe = await listenOnLoopback(createServer(), wanted);
  probe.dispose();
  return Number(new URL(probe.url).port);
}

export async function untilAnswering(url: string, server: ProcessTree): Promise<void> {
  const ask = (signal: AbortSignal) => createSend(nodeTransport)({ url, signal });
  const giveUpAt = Date.now() + START_MS;
  while (!(await withDeadline(START_MS, undefined, ask).catch(() => undefined))) {
    const ended = await Promise.race([server.exited.then(() => true), sleep(100, false)]);
    if (ended || Date.now() > giveUpAt) {
      await server.stop();
      throw new Refusal(`The server at ${url} did not start.\n${server.output()}`);
    }
  }
}
