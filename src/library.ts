import type * as vscode from "vscode";
import type { Catalog } from "./core/definitions";
import type { ReleaseControl, ReleaseControlOptions } from "./control/api";
import type * as InEditor from "./control/release-control";

export { defineCatalog } from "./core/definitions";
export type { Catalog, Channel, FeatureDefinition, FlagDefinition } from "./core/definitions";
export type { Notice } from "./core/notices";
export type { Scope } from "./core/scope";
export type { Decisions, ReleaseControl, ReleaseControlOptions, State } from "./control/api";

/** Call this once, in `activate()`. It returns at once, and ends with the extension. */
export function releaseControl<C extends Catalog>(
  context: vscode.ExtensionContext,
  options: ReleaseControlOptions<C>,
): ReleaseControl<C> {
  // Loaded only now, so that a test can import a catalog where there is no `vscode` module.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { startReleaseControl } = require("./control/release-control") as typeof InEditor;
  return startReleaseControl(context, options);
}
