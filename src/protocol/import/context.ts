import type { Draft } from "./draft";
import type { Properties } from "./properties";

/** An import under way: the file, and the spec that it becomes. */
export interface ImportContext {
  properties: Properties;
  draft: Draft;
  /** Where a store or a keytab is, given what the file says. */
  locate: (path: string) => string;
}
