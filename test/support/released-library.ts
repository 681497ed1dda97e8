import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { root, scratchFolder } from "./cleanup";

/** The path of the library as 0.2.0 shipped it, for the `library` option of `adopt`. */
export function releasedLibrary() {
  const packed = join(root, "test", "released", "library-0.2.0", "library.js.gz");
  const file = join(scratchFolder(), "library.js");
  writeFileSync(file, gunzipSync(readFileSync(packed)));
  return file;
}
