import * as vscode from "vscode";
import type { Catalog } from "../../core/definitions";
import type { Log } from "../../core/log";
import type { ReleaseControl } from "../api";
import { describeExtension } from "../extension-info";
import { toast } from "../notices";
import { copyWith } from "./copy";
import type { StartedControl } from "./safe-start";

/**
 * Adds commands and a plain disabled notice to a test control, which has neither. It serves an
 * author's unit tests, and an extension whose real release control could not start.
 */
export function offlineControl(
  context: vscode.ExtensionContext,
  control: Omit<ReleaseControl<Catalog>, "command">,
  log: Log,
): StartedControl {
  const extension = describeExtension(withExtension(context), "This extension");

  function showDisabled(): void {
    toast("error", `${extension.name} ${extension.version} is disabled.`);
  }

  function command(id: string, run: (...args: unknown[]) => unknown, feature?: string): void {
    const registration = vscode.commands.registerCommand(id, (...args: unknown[]) => {
      if (control.state === "disabled") return showDisabled();
      return !feature || control.isEnabled(feature) ? run(...args) : undefined;
    });
    context.subscriptions.push(registration);
  }

  return {
    control: Object.assign(control, { command }),
    extension,
    notices: { showDisabled, addToDisabled: () => undefined, addToEnabledAgain: () => undefined },
    log,
  };
}

/** The context that a unit test makes may have no `extension`. */
function withExtension(context: vscode.ExtensionContext): vscode.ExtensionContext {
  const { extension } = context as Partial<vscode.ExtensionContext>;
  if (extension) return context;
  const nameless = { id: "", packageJSON: {} } as vscode.Extension<unknown>;
  return copyWith(context, { extension: nameless });
}
