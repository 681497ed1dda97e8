import type * as vscode from "vscode";
import type { Catalog } from "../../core/definitions";
import type { ReleaseControl, ReleaseControlOptions } from "../api";

/** An extension's entry module, as VS Code would have called it. */
export interface ExtensionModule<C extends Catalog, Api> {
  activate?: (context: vscode.ExtensionContext, control: ReleaseControl<C>) => Api;
  deactivate?: () => unknown;
}

/** The module, or a function that loads it, so that a disabled version's code is never loaded. */
export type ExtensionSource<C extends Catalog, Api> =
  ExtensionModule<C, Api> | (() => ExtensionModule<C, Api> | PromiseLike<ExtensionModule<C, Api>>);

/** Any of these that is plain JSON can be in the `signalbox` block of package.json instead. */
export interface GuardOptions<
  C extends Catalog,
  DisabledApi = undefined,
> extends ReleaseControlOptions<C> {
  /** What other extensions get as this one's exports, if it is disabled when they ask. */
  apiWhileDisabled?: DisabledApi;
}

/** What the extension's entry point exports to VS Code. */
export interface GuardedExtension<Api> {
  activate: (context: vscode.ExtensionContext) => Promise<Api>;
  deactivate: () => Promise<void>;
}
