import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { catalog } from "../../catalog";
import { Refusal } from "../arguments";
import { listFlags, withLibraryUses } from "../flag-uses";
import { findCatalog } from "./find-catalog";
import { isCheckout, projectRoot, readSources } from "./sources";

/** Every flag of the project around `folder`, and where it is used. */
export async function projectFlags(folder: string, givenCatalog: string | undefined) {
  const root = projectRoot(folder);
  const adopterCatalog = root && (await findCatalog(root, givenCatalog));
  if (!root || !(adopterCatalog || isCheckout(root))) {
    throw new Refusal(
      'Run this in the root of a Signalbox checkout, or in an extension with a catalog. "signalbox init" adds one.',
    );
  }
  const manifest = ["package.json", readFileSync(join(root, "package.json"), "utf8")] as const;
  const sources = [...readSources(root)];
  if (adopterCatalog) {
    return withLibraryUses(listFlags(adopterCatalog, new Map([...sources, manifest])));
  }

  if (statSync(join(root, "src/catalog.ts")).mtimeMs > statSync(__filename).mtimeMs) {
    throw new Refusal('The catalog is newer than this command. Use "npm run flags".');
  }
  // The command's own code does not count: it ships to no user.
  const shipped = sources.filter(([path]) => /^src\/(?!cli\/|testing)/.test(path));
  return listFlags(catalog, new Map([...shipped, manifest]));
}
