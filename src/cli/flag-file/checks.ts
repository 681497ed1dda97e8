import { catalog as builtIn } from "../../catalog";
import type { Catalog } from "../../core/definitions";
import { messageOf } from "../../core/log";
import { findCatalog } from "../project/find-catalog";
import type { Review } from "./remarks";
import { reviewNames } from "./review/catalog";

/** What a flag file is checked against. */
export interface Checks {
  catalog: Catalog;
  /** False where the catalog is Signalbox's, and the file may be for any extension. */
  isOwn: boolean;
  /** They add to the reviews that every file gets. */
  reviews: Review[];
}

/** The checks for a file that is known to be for the extension that has this catalog. */
export function ownChecks(catalog: Catalog): Checks {
  const review: Review = (rules, plain) => reviewNames(rules, plain, catalog, "every unknown name");
  return { catalog, isOwn: true, reviews: [review] };
}

/** `given` is the value of `--catalog`, and `false` for `--no-catalog`. */
export async function checksFor(folder: string, given?: string | false): Promise<Checks> {
  const own = await findCatalog(folder, given);
  return own ? ownChecks(own) : { catalog: builtIn, isOwn: false, reviews: [] };
}

/** As `checksFor`, but a broken catalog stops the command only if the user named it. */
export function checksOrDefault(folder: string, given?: string | false): Promise<Checks> {
  return checksFor(folder, given).catch((error: unknown) => {
    if (given) throw error;
    console.error(`${messageOf(error)}\nOnly the flags of release control are checked.`);
    return checksFor(folder, false);
  });
}
