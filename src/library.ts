import { hostPlatform } from "#host";
import type * as vscode from "vscode";
import { startControl } from "./control";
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
  return startControl(context, options, hostPlatform(context.globalStorageUri)).control;
}
