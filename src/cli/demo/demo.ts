import { renameSync, writeFileSync } from "node:fs";
import { cp, mkdir } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import which from "which";
import { version } from "../../../package.json";
import type { Catalog } from "../../core/definitions";
import { Refusal } from "../arguments";
import { ownChecks } from "../flag-file/checks";
import { serveFile } from "../serve/serve";
import { openDesktop, openServed } from "./editors";
import { prepareProfile, type Profile } from "./profile";

export interface DemoOptions {
  cache?: string;
  port: number;
  browser?: boolean;
}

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
  // The example names this version, so the copy that an earlier version left is of no use.
  const flagFile = file ?? join(home, `workspace-${version}`, "flags.yaml");
  const problemsFile = join(home, "problems.json");
  await mkdir(home, { recursive: true });
  // The example is copied, because it may be in node_modules, where nobody should edit.
  if (!file) await cp(join(root, "examples", "flags.yaml"), flagFile, { force: false });

  const interrupted = new Promise<"interrupted">((resolve) => {
    for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      process.on(name, () => resolve("interrupted"));
    }
  });
  const flags = await serveFile(flagFile, 0, catalog, {
    reviews: ownChecks(catalog).reviews,
    onLoad: (problems) => writeProblems(problemsFile, problems),
  });
  const profile: Profile = {
    userData: join(home, "user"),
    extensions: join(home, "extensions"),
    flagFile: resolve(flagFile),
    env: {
      ...process.env,
      SIGNALBOX_LD_CLIENT_ID: "local",
      SIGNALBOX_LD_BASE_URL: flags.url,
      SIGNALBOX_DEMO_FILE: resolve(flagFile),
      SIGNALBOX_DEMO_PROBLEMS: problemsFile,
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
  await prepareProfile(root, profile);
  const code = !options.browser && (await which("code", { nothrow: true }));
  return code ? openDesktop(code, profile) : openServed(cache, options.port, profile);
}

/** The guide in the window watches this file, and must never find half of it. */
function writeProblems(path: string, problems: object): void {
  writeFileSync(`${path}.tmp`, JSON.stringify(problems));
  renameSync(`${path}.tmp`, path);
}
