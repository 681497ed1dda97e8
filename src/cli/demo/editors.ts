import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { portTaken } from "../serve/serve";
import { freePort, installCodeServer, untilAnswering } from "./code-server";
import { type ProcessTree, signal, startTree } from "./processes";
import type { Profile } from "./profile";

function profileArguments({ userData, extensions }: Profile): string[] {
  return ["--user-data-dir", userData, "--extensions-dir", extensions, "--disable-workspace-trust"];
}

export async function openDesktop(code: string, profile: Profile): Promise<ProcessTree> {
  const { flagFile, env } = profile;
  const lock = join(profile.userData, "code.lock");
  await rm(lock, { force: true });
  const args = [
    ...profileArguments(profile),
    "--new-window",
    "--wait",
    dirname(flagFile),
    flagFile,
  ];
  const launcher = startTree(code, args, { env });
  console.log("Opened VS Code.");
  return {
    ...launcher,
    async stop() {
      // `code` detaches the editor itself, which leaves its process id in its data folder.
      const pid = Number(await readFile(lock, "utf8").catch(() => ""));
      if (pid > 1) signal(pid, "SIGTERM");
      await launcher.stop();
    },
  };
}

export async function openServed(cache: string, wanted: number, profile: Profile) {
  const port = await freePort(wanted).catch(() => Promise.reject(portTaken(wanted)));
  const entry = join(await installCodeServer(cache), "out", "node", "entry.js");

  // The workbench has a terminal, so every other user of this machine has to be kept out.
  const config = join(profile.userData, "code-server.yaml");
  if (!existsSync(config)) {
    const password = randomBytes(12).toString("hex");
    await writeFile(config, `auth: password\npassword: "${password}"\n`, { mode: 0o600 });
  }
  const password = /^password: "?([^"\n]*)/m.exec(await readFile(config, "utf8"))?.[1] ?? "";

  // These variables would override code-server's arguments, and VSCODE_IPC_HOOK_CLI would make
  // it open the folder in the editor whose terminal this is.
  const { PORT, PASSWORD, HASHED_PASSWORD, CODE_SERVER_HOST, VSCODE_IPC_HOOK_CLI, ...env } =
    profile.env;
  const server = startTree(
    process.execPath,
    [
      entry,
      "--config",
      config,
      "--bind-addr",
      `127.0.0.1:${port}`,
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-proxy",
      "--ignore-last-opened",
      ...profileArguments(profile),
      dirname(profile.flagFile),
    ],
    { env: { ...env, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: profile.userData } },
  );
  const url = `http://127.0.0.1:${port}`;
  await untilAnswering(`${url}/healthz`, server);
  console.log(`VS Code is at ${url}\nIts password is ${password}`);
  return server;
}
