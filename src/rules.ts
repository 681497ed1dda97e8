import { hostPlatform } from "#host";
import type * as vscode from "vscode";
import { startControl } from "./control";
import type { ReleaseControl, ReleaseControlOptions } from "./control/api";
import type { Catalog } from "./core/definitions";
import { sources } from "./sources/vendor-free";

export * from "./public";

/** Call this once, in `activate()`. It returns at once, and ends with the extension. */
export function releaseControl<C extends Catalog>(
  context: vscode.ExtensionContext,
  options: ReleaseControlOptions<C>,
): ReleaseControl<C> {
  const platform = hostPlatform(context.globalStorageUri);
  return startControl(context, options, { platform, sources }).control;
}
