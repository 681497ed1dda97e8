import * as vscode from "vscode";
import { type Log, messageOf, stackOf } from "../../core/log";
import { toast } from "../notices";

/** Signalbox's own faults never stop the extension. They are logged, and shown to its author. */
export class Faults {
  /** Faults that came before there was a log. */
  readonly #waiting: unknown[] = [];
  #log?: Log;

  constructor(private readonly context: vscode.ExtensionContext) {}

  readonly report = (error: unknown): void => {
    if (!this.#log) {
      this.#waiting.push(error);
      return;
    }
    this.#log.error(`Release control has a fault, and the extension goes on. ${stackOf(error)}`);
    this.showToAuthor(messageOf(error));
  };

  logTo(log: Log): void {
    this.#log = log;
    for (const error of this.#waiting.splice(0)) this.report(error);
  }

  /** Shows a notification, in a development host only. */
  showToAuthor(message: string): void {
    try {
      if (this.context.extensionMode !== vscode.ExtensionMode.Development) return;
      toast("error", `Signalbox, in ${this.context.extension.id}: ${message}`);
    } catch {
      // An author's mock of `vscode` may have neither modes nor notifications.
    }
  }
}
