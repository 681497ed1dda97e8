import { join } from "node:path";
import type { Catalog } from "../../core/definitions";
import { Refusal } from "../arguments";
import { importsSignalbox, isCheckout, projectRoot, readSources } from "./sources";

/** The files of a project that define a catalog. */
export function catalogFilesIn(root: string): string[] {
  const found = [...readSources(root)]
    .filter(([, text]) => importsSignalbox(text) && /\bdefineCatalog\s*[(<]/.test(text))
    .map(([path]) => path);
  const named = found.filter((path) => /^(src\/)?catalog\.\w+$/.test(path));
  const likely = named.length > 0 ? named : found;
  // `tsc` may write its output beside the source.
  return likely.filter(
    (path) => !path.endsWith(".js") || !likely.includes(`${path.slice(0, -2)}ts`),
  );
}

/** An adopter's catalog: the one given, else that of the project around `folder`, if it has one. */
export async function findCatalog(
  folder: string,
  given?: string | false,
): Promise<Catalog | undefined> {
  const file = given ?? onlyCatalogFile(projectRoot(folder));
  return file ? (await import("./load-catalog")).loadCatalog(file) : undefined;
}

function onlyCatalogFile(root: string | undefined): string | undefined {
  if (!root || isCheckout(root)) return undefined;
  const files = catalogFilesIn(root);
  if (files.length > 1) {
    throw new Refusal(`There are catalogs in ${files.join(" and ")}. Choose one with --catalog.`);
  }
  return files[0] && join(root, files[0]);
}
