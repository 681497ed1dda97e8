import { cp, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { buildExtension, writeNotices } from "../esbuild.mjs";
import manifest from "../package.json";
import { featureSetting } from "./feature-setting";
import { addKerberos, kerberosPackages } from "./kerberos.mjs";

const root = join(__dirname, "..");
const npmOnly = [
  "types",
  "imports",
  "exports",
  "typesVersions",
  "bin",
  "scripts",
  "devDependencies",
];

/** A VSIX with Kerberos installs only on the platform that compiled it. This is VS Code's name for it. */
export const thisPlatform = `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;

/** Builds in a folder of its own, so that no stamp is left in `dist`. */
export async function writeVsix(packagePath, stamp, { kerberos = false } = {}) {
  const stage = await mkdtemp(join(tmpdir(), "signalbox-vsix-"));
  try {
    const dist = join(stage, "dist");
    if (kerberos) addKerberos(dist);
    await writeNotices(dist, await buildExtension(dist, stamp), kerberos ? kerberosPackages : []);
    for (const path of [".vscodeignore", "CHANGELOG.md", "LICENSE", "media"]) {
      await cp(join(root, path), join(stage, path), { recursive: true });
    }
    await cp(join(root, "media/overview.md"), join(stage, "README.md"));

    const staged = structuredClone(manifest);
    for (const key of npmOnly) delete staged[key];
    staged.contributes.configuration.properties["signalbox.features"] = featureSetting(
      stamp.channel,
    );
    await writeFile(join(stage, "package.json"), JSON.stringify(staged, undefined, 2));

    await createVSIX({
      cwd: stage,
      packagePath,
      target: kerberos ? thisPlatform : undefined,
      dependencies: false,
      allowMissingRepository: true,
      preRelease: stamp.channel === "preview",
    });
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}
