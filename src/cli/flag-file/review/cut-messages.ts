import { LIST_SECTIONS, type PlainSections } from "../plain/schema";
import { type Remark, warn } from "../remarks";
import type { Json } from "../yaml/to-json";

/** YAML takes the `#12` of `message: See issue #12` for a comment, and drops it without a word. */
export function* reviewCutMessages(plain: PlainSections, json: Json): Generator<Remark> {
  for (const section of LIST_SECTIONS) {
    for (const [at, entry] of plain[section].entries()) {
      for (const field of ["message", "suggestion"] as const) {
        const path = [section, at, field];
        const text = entry[field];
        const line = json.lines[json.lineOf(path) - 1] ?? "";
        if (text === undefined || !line.includes(`${text} #`) || !/ #\d/.test(line)) continue;
        yield warn(path, `${section}: ${field} ends at the #. If more belongs to it, add quotes.`);
      }
    }
  }
}
