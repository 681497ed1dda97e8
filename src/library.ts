import { hostPlatform } from "#host";
import type * as vscode from "vscode";
import type * as InEditor from "./control";
import type { ReleaseControl, ReleaseControlOptions } from "./control/api";
import type { Catalog } from "./core/definitions";

export type {
  Decisions,
  Explanation,
  ReleaseControl,
  ReleaseControlOptions,
  State,
} from "./control/api";
export type { User } from "./core/context";
export { defineCatalog } from "./core/definitions";
export type { Catalog, Channel, FeatureDefinition, FlagDefinition } from "./core/definitions";
export type { Health } from "./core/health";
export type { Notice } from "./core/notices";
export type { Scope } from "./core/scope";

/** Call this once, in `activate()`. It returns at once, and ends with the extension. */
export function releaseControl<C extends Catalog>(
  context: vscode.ExtensionContext,
  options: ReleaseControlOptions<C>,
): ReleaseControl<C> {
  // Loaded only now, so that a test can import a catalog where there is no `vscode` module.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { startControl } = require("./control") as typeof InEditor;
  return startControl(context, options, hostPlatform(context.globalStorageUri)).control;
}
