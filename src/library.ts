import { hostPlatform } from "#host";
import type * as vscode from "vscode";
import { type Runtime, startControl } from "./control";
import type { ReleaseControl, ReleaseControlOptions } from "./control/api";
import { guardWith } from "./control/guard";
import type { ExtensionSource, GuardedExtension, GuardOptions } from "./control/guard/api";
import type { Catalog } from "./core/definitions";
import { sources } from "./sources/all-sources";

export * from "./public";

function runtimeOf(context: vscode.ExtensionContext): Runtime {
  return { platform: hostPlatform(context.globalStorageUri), sources };
}

/** Call this once, in `activate()`. It returns at once, and ends with the extension. */
export function releaseControl<C extends Catalog>(
  context: vscode.ExtensionContext,
  options: ReleaseControlOptions<C> = {},
): ReleaseControl<C> {
  return startControl(context, options, runtimeOf(context)).control;
}

/** Puts an extension under release control as it is. Export what this gives from the entry point. */
export function guard<C extends Catalog, Api, DisabledApi = undefined>(
  extension: ExtensionSource<C, Api>,
  options?: GuardOptions<C, DisabledApi>,
): GuardedExtension<Awaited<Api> | DisabledApi> {
  return guardWith(runtimeOf, extension, options);
}
