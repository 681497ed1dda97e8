import * as vscode from "vscode";
import type { Disposable } from "../core/events";
import { titleCase } from "../core/text";
import type { Controller } from "./controller";
import { type Notices, toast } from "./notices";
import type { Runs } from "./runs";

/** The author's commands. One that cannot run says why, and is never "not found". */
export class Commands {
  readonly #registrations: Disposable[] = [];
  #isDisposed = false;

  constructor(
    private readonly controller: Pick<Controller, "decision">,
    private readonly runs: Pick<Runs, "started">,
    private readonly notices: Pick<Notices, "showDisabled">,
  ) {}

  register(id: string, run: (...args: unknown[]) => unknown, feature?: string): void {
    const guarded = async (...args: unknown[]) => {
      await this.runs.started();
      if (this.#isDisposed) return undefined;
      const { state, features } = this.controller.decision;
      if (state !== "enabled") return this.notices.showDisabled();
      if (!feature || features.get(feature)?.enabled) return run(...args);
      return toast("info", `This command needs the feature ${titleCase(feature)}, which is off.`);
    };
    this.#registrations.push(vscode.commands.registerCommand(id, guarded));
  }

  dispose(): void {
    this.#isDisposed = true;
    for (const registration of this.#registrations) registration.dispose();
  }
}
