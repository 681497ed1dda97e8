import type * as vscode from "vscode";
import { isRecord } from "../core/json";

/** What release control knows of the extension that it runs in. */
export interface Extension {
  id: string;
  /** For people. */
  name: string;
  version: string;
  /** Begins its settings, commands and context keys. */
  prefix: string;
  /** Whether it was packaged as a pre-release. */
  isPreRelease: boolean;
}

export function manifestOf(context: vscode.ExtensionContext): Record<string, unknown> {
  const manifest: unknown = context.extension.packageJSON;
  return isRecord(manifest) ? manifest : {};
}

export function describeExtension(context: vscode.ExtensionContext, prefix: string): Extension {
  const { displayName, name, version, preRelease } = manifestOf(context);
  const title = [displayName, name].find((text) => typeof text === "string" && text !== "");
  return {
    id: context.extension.id,
    name: typeof title === "string" ? title : prefix,
    version: String(version),
    prefix,
    isPreRelease: preRelease === true,
  };
}
