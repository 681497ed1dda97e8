import type { ChildProcess, SpawnOptions } from "node:child_process";
import spawn from "cross-spawn";
import { Refusal } from "../arguments";

export interface ProcessTree {
  /** The end of what it has printed. */
  output(): string;
  /** Resolves with the exit code, or `null` after a signal or a failure to start. */
  readonly exited: Promise<number | null>;
  /** Ends it, and all that it started. */
  stop(): Promise<void>;
}

const MAX_OUTPUT = 4000;

/** Starts a process in a group of its own, so that its children can be ended with it. */
export function startTree(
  command: string,
  args: string[],
  options: SpawnOptions = {},
): ProcessTree {
  const child = spawn(command, args, {
    ...options,
    stdio: ["ignore", "pipe", "pipe"],
    detached: process.platform !== "win32",
  });
  let output = "";
  const keep = (text: unknown) => {
    output = (output + String(text)).slice(-MAX_OUTPUT);
  };
  child.stdout?.on("data", keep);
  child.stderr?.on("data", keep);
  const exited = new Promise<number | null>((resolve) => {
    child.on("exit", resolve);
    child.on("error", (error) => {
      keep(error.message);
      resolve(null);
    });
  });
  const kill = () => killTree(child);
  process.on("exit", kill);
  return {
    exited,
    output: () => output,
    async stop() {
      process.off("exit", kill);
      kill();
      await exited;
    },
  };
}

function killTree({ pid, exitCode }: ChildProcess): void {
  if (pid === undefined) return;
  if (process.platform !== "win32") signal(-pid, "SIGKILL");
  else if (exitCode === null) spawn.sync("taskkill", ["/pid", String(pid), "/t", "/f"]);
}

export function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has exited already.
  }
}

/** Runs a command to its end. A failure is a `Refusal` that holds its output. */
export async function run(command: string, args: string[], options?: SpawnOptions): Promise<void> {
  const tree = startTree(command, args, options);
  const code = await tree.exited;
  await tree.stop();
  if (code !== 0) throw new Refusal(`${command} ${args.join(" ")} failed.\n${tree.output()}`);
}
