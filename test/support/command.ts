import { join } from "node:path";
import { root } from "./cleanup";
import { runNode } from "./sidecar";
import { eventually } from "./wait";

export const cli = join(root, "dist", "cli.js");

/** Runs the built command to its end. */
export async function signalbox(args, options = {}) {
  const { exited, output } = runNode([cli, ...args], {}, { cwd: root, ...options });
  return { code: await exited, ...output };
}

/** Waits for a running command to print something, and gives the pattern's first group. */
export function printed({ output }, pattern, limitMs) {
  return eventually(() => {
    const match = pattern.exec(output.stdout);
    if (!match) throw new Error(`${pattern} is not in:\n${output.stdout}${output.stderr}`);
    return match[1];
  }, limitMs);
}

export async function serve(file) {
  const running = runNode([cli, "serve", file, "--port", "0"]);
  const url = await printed(running, /Serving on (\S+)/);
  return { ...running, url, env: { SIGNALBOX_LD_CLIENT_ID: "local", SIGNALBOX_LD_BASE_URL: url } };
}
