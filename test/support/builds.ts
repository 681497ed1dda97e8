import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { root, scratchFolder } from "./cleanup";

/** A copy of `dist` that a test may change. It has no Kerberos, even after `npm run kerberos`. */
export function copyOfBuild() {
  const folder = scratchFolder();
  const filter = (path) => basename(path) !== "kerberos";
  cpSync(join(root, "dist"), folder, { recursive: true, filter });
  return { folder, sidecarScript: join(folder, "sidecar.js") };
}
