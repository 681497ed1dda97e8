import { cp, mkdir, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import which from "which";
import type { Catalog } from "../../core/definitions";
import { codeOf } from "../../platform/fault";
import { Refusal } from "../arguments";
import { serveFile } from "../serve/serve";
import { openDesktop, openServed, type Profile } from "./editors";

export interface DemoOptions {
  cache?: string;
  port: number;
  browser?: boolean;
}

const FIRST_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.enableExperiments": false,
  "telemetry.telemetryLevel": "off",
  "git.openRepositoryInParentFolders": "never",
  // Half a version number is a rule too.
  "files.autoSave": "off",
};

function userCache({ XDG_CACHE_HOME, LOCALAPPDATA } = process.env): string {
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "signalbox");
}

/** Runs the flag server, and a VS Code with the extension in `root`, until one of them is ended. */
export async function demo(
  root: string,
  file: string | undefined,
  options: DemoOptions,
  catalog: Catalog,
) {
  const cache = resolve(options.cache ?? userCache());
  const home = join(cache, "demo");
  const flagFile = file ?? join(home, "workspace", "flags.yaml");
  // A copy: the example itself may be in node_modules, where nobody should edit.
  if (!file) await cp(join(root, "examples", "flags.yaml"), flagFile, { force: false });

  const interrupted = new Promise<"interrupted">((resolve) => {
    for (const name of ["SIGINT", "SIGTERM", "SIGHUP"])
      process.on(name, () => resolve("interrupted"));
  });
  const flags = await serveFile(flagFile, 0, catalog);
  const profile: Profile = {
    userData: join(home, "user"),
    extensions: join(home, "extensions"),
    flagFile: resolve(flagFile),
    env: {
      ...process.env,
      SIGNALBOX_LD_CLIENT_ID: "local",
      SIGNALBOX_LD_BASE_URL: flags.url,
      SIGNALBOX_DEMO_FILE: resolve(flagFile),
    },
  };
  const editor = await Promise.race([interrupted, open(root, cache, profile, options)]);
  if (editor === "interrupted") return;

  console.log(`Edit ${flagFile} and save it: the window follows at once. Ctrl-C ends the demo.`);
  const ending = await Promise.race([interrupted, editor.exited]);
  await editor.stop();
  if (ending !== "interrupted" && ending !== 0) {
    throw new Refusal(
      `VS Code stopped. For one in your browser, add --browser.\n${editor.output()}`,
    );
  }
}

async function open(root: string, cache: string, profile: Profile, options: DemoOptions) {
  await rm(profile.extensions, { recursive: true, force: true });
  for (const part of ["package.json", "dist", "media"]) {
    await cp(join(root, part), join(profile.extensions, "signalbox", part), { recursive: true });
  }
  await cp(join(root, "media", "overview.md"), join(profile.extensions, "signalbox", "README.md"));
  await cp(join(root, "media", "demo-guide"), join(profile.extensions, "guide"), {
    recursive: true,
  });
  await mkdir(join(profile.userData, "User"), { recursive: true });
  const settings = JSON.stringify(FIRST_SETTINGS, undefined, 2);
  await writeFile(join(profile.userData, "User", "settings.json"), settings, { flag: "wx" }).catch(
    (error: unknown) => {
      if (codeOf(error) !== "EEXIST") throw error;
    },
  );
  const code = !options.browser && (await which("code", { nothrow: true }));
  return code ? openDesktop(code, profile) : openServed(cache, options.port, profile);
}
