import { existsSync } from "node:fs";
import { cp, mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import manifest from "../../../package.json";

/** A VS Code of the demo's own. The user's settings and extensions are not touched. */
export interface Profile {
  userData: string;
  extensions: string;
  flagFile: string;
  env: NodeJS.ProcessEnv;
}

const FIRST_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.enableExperiments": false,
  "telemetry.telemetryLevel": "off",
  "git.openRepositoryInParentFolders": "never",
  // A version number that is half typed would take effect too.
  "files.autoSave": "off",
};

/** Installs the extension in `root` and the demo's guide. Settings from an earlier run are kept. */
export async function prepareProfile(root: string, profile: Profile): Promise<void> {
  const signalbox = join(profile.extensions, "signalbox");
  const guide = join(profile.extensions, "guide");
  await rm(profile.extensions, { recursive: true, force: true });
  for (const folder of ["dist", "media"]) {
    await cp(join(root, folder), join(signalbox, folder), { recursive: true });
  }
  await writeFile(join(signalbox, "package.json"), JSON.stringify(withFlagsViewFirst()));
  await cp(join(root, "media", "overview.md"), join(signalbox, "README.md"));
  await cp(join(root, "media", "demo-guide"), guide, { recursive: true });

  const settings = join(profile.userData, "User", "settings.json");
  if (existsSync(settings)) return;
  await mkdir(dirname(settings), { recursive: true });
  await writeFile(settings, JSON.stringify(FIRST_SETTINGS, undefined, 2));
}

/** The demo is about flags, and only a manifest can say which views start open. */
function withFlagsViewFirst() {
  const copy = structuredClone(manifest);
  const order = ["signalbox.flags", "signalbox.lab", "signalbox.connections"];
  copy.contributes.views.signalbox = manifest.contributes.views.signalbox
    .toSorted((a, b) => order.indexOf(a.id) - order.indexOf(b.id))
    .map((view) => ({
      ...view,
      visibility: view.id === "signalbox.connections" ? "collapsed" : "visible",
      initialSize: view.id === "signalbox.flags" ? 2 : 1,
    }));
  return copy;
}
