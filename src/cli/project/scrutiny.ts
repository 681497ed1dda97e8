import { catalog as builtIn } from "../../catalog";
import type { Catalog } from "../../core/definitions";
import { messageOf } from "../../core/log";
import type { Review } from "../flag-file/remarks";
import { reviewKeys } from "../flag-file/review/catalog";
import { findCatalog } from "./find-catalog";

/** What a flag file is held against. */
export interface Scrutiny {
  catalog: Catalog;
  /** False where the catalog is Signalbox's, and the file may be for any extension. */
  isOwn: boolean;
  reviews: Review[];
}

/** `given` is the value of `--catalog`, and `false` for `--no-catalog`. */
export async function scrutinyFor(folder: string, given?: string | false): Promise<Scrutiny> {
  const own = await findCatalog(folder, given);
  if (!own) return { catalog: builtIn, isOwn: false, reviews: [] };
  return { catalog: own, isOwn: true, reviews: [(rules) => reviewKeys(rules, own)] };
}

/** For a command that changes nothing: a catalog that it only came upon does not stop it. */
export function scrutinyOrDefault(folder: string, given?: string | false): Promise<Scrutiny> {
  return scrutinyFor(folder, given).catch((error: unknown) => {
    if (given) throw error;
    console.error(`${messageOf(error)}\nOnly the flags of release control are checked.`);
    return scrutinyFor(folder, false);
  });
}
