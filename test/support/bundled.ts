import { createRequire } from "node:module";
import { join } from "node:path";
import { bundle } from "../../esbuild.mjs";
import { deferToEnd, root, scratchFolder } from "./cleanup";

const loaded = new Map();

/** A module of the source, built as it ships. LaunchDarkly's SDK, for one, runs no other way. */
export async function loadBundled(path) {
  if (!loaded.has(path)) {
    const outfile = join(scratchFolder(deferToEnd), "bundle.cjs");
    await bundle({ entryPoints: [join(root, path)], outfile });
    loaded.set(path, createRequire(__filename)(outfile));
  }
  return loaded.get(path);
}
