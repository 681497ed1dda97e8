import * as vscode from "vscode";
import type { Catalog } from "../../core/definitions";
import type { Disposable } from "../../core/events";
import { valueAt } from "../../core/json";
import { messageOf, stackOf } from "../../core/log";
import { toast } from "../notices";
import { Activation } from "./activation";
import type { ExtensionModule } from "./api";
import type { Faults } from "./faults";
import { type Contributions, readContributions } from "./manifest";
import { offerRestart, reloadTo, saveFirst } from "./prompts";
import type { StartedControl } from "./safe-start";
import { StandIns } from "./stand-ins";
import { closeEditors, type ClosedEditor, reopenEditors, unsavedTabs } from "./tabs";

/**
 * The phases only go forward, because `activate` is never called twice in one host:
 *
 *     dormant ──enabled──▶ running ──disabled──▶ deactivated ──▶ stopped
 *
 * In `deactivated` the author's `deactivate` has been called, and in `stopped` their subscriptions have
 * been disposed too. Each of those two steps waits until nothing is unsaved. Stand-ins answer in
 * `stopped`, and in `dormant` while the version is disabled.
 */
type Phase =
  { name: "dormant" } | { name: "running" | "deactivated" | "stopped"; activation: Activation };

interface LifecycleOptions extends StartedControl {
  context: vscode.ExtensionContext;
  faults: Faults;
  load: () => Promise<ExtensionModule<Catalog, unknown>>;
  apiWhileDisabled: unknown;
}

/** Starts and stops an extension that knows nothing of release control, as its state changes. */
export class ExtensionLifecycle {
  /** What VS Code gets from `activate`. */
  readonly exports: Promise<unknown>;
  /** Settles `exports`. It is absent once that has been done. */
  #pendingExports?: { resolve(api: unknown): void; reject(error: unknown): void };

  readonly #contributions: Contributions;
  readonly #standIns: StandIns;
  readonly #stateListener: Disposable;
  /** Present once a teardown has had to wait for the user to save. */
  #tabListener?: Disposable;
  /** These are opened again when their stand-ins are ready. */
  readonly #closedEditors: ClosedEditor[] = [];
  #phase: Phase = { name: "dormant" };
  #lastStep = Promise.resolve();
  #isClosed = false;

  constructor(private readonly options: LifecycleOptions) {
    const { context, control, notices } = options;
    this.exports = new Promise((resolve, reject) => {
      this.#pendingExports = { resolve, reject };
    });
    this.#contributions = readContributions(valueAt(context, "extension.packageJSON"));
    this.#standIns = new StandIns(this.#contributions, options, (id, args) =>
      this.#runStandInCommand(id, args),
    );
    notices.addToDisabled(() => this.#adviceWhileDisabled());
    notices.addToEnabledAgain(() => this.#adviceOnceEnabled());

    let wasDisabled = this.#isDisabled();
    this.#stateListener = control.onDidChange(() => {
      if (wasDisabled === this.#isDisabled()) return;
      wasDisabled = !wasDisabled;
      this.#queueStep();
    });
    this.#queueStep();
  }

  /** Resolves when the extension has caught up with its state, as far as unsaved changes allow. */
  async settled(): Promise<void> {
    await this.#lastStep;
    if (this.#phase.name === "running" && !this.#isDisabled()) await this.#phase.activation.ended;
  }

  /** The window is closing. */
  async deactivate(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    if (this.#phase.name === "running") await this.#phase.activation.deactivateAtClose();
  }

  dispose(): void {
    this.#isClosed = true;
    this.#stateListener.dispose();
    this.#tabListener?.dispose();
    if (this.#phase.name !== "dormant") this.#phase.activation.dispose();
    void this.#standIns.dispose();
  }

  #isDisabled(): boolean {
    return this.options.control.state === "disabled";
  }

  #hasStopped(): boolean {
    return this.#phase.name === "deactivated" || this.#phase.name === "stopped";
  }

  /** Steps run one at a time, so any burst of changes ends in the last state. */
  #queueStep(): void {
    this.#lastStep = this.#lastStep.then(async () => {
      if (this.#isClosed) return;
      const isDisabled = this.#isDisabled();
      await this.#step(isDisabled).catch(this.options.faults.report);
      if (isDisabled || this.#phase.name === "stopped") {
        this.#resolveExports(this.options.apiWhileDisabled);
      }
    });
  }

  async #step(isDisabled: boolean): Promise<void> {
    if (!isDisabled && this.#hasStopped()) {
      // Until the reload nothing serves its key bindings, so the keys stay with the editor.
      const key = `${this.options.extension.prefix}.disabled`;
      void vscode.commands.executeCommand("setContext", key, true);
    }
    const phase = this.#phase;
    switch (phase.name) {
      case "dormant":
        if (!isDisabled) return this.#start();
        void this.options.history?.unmark();
        return this.#standIns.add();
      case "running":
        return isDisabled ? this.#deactivate(phase.activation) : undefined;
      case "deactivated":
        return this.#stop(phase.activation);
      case "stopped":
        return this.#standIns.add();
    }
  }

  async #start(): Promise<void> {
    const { context, control, history, log, faults, load } = this.options;
    const isWanted = () => !this.#isClosed && !this.#isDisabled();
    await history?.mark();
    await this.#standIns.remove().catch(faults.report);
    if (!isWanted()) return;
    try {
      const module = await load();
      if (!isWanted()) return;
      const activation = new Activation(module, context, control, log);
      this.#phase = { name: "running", activation };
      void this.#awaitResult(activation);
    } catch (error) {
      history?.unmarkIfHostSurvives();
      this.#reportFailure(error);
    }
  }

  async #awaitResult(activation: Activation): Promise<void> {
    const { history, log } = this.options;
    try {
      const api = await activation.result;
      if (this.#phase.name === "running") this.#resolveExports(api);
    } catch (error) {
      if (this.#phase.name === "running") this.#reportFailure(error);
      else log.warn(`activate() failed after the extension was disabled: ${stackOf(error)}`);
    }
    history?.unmarkIfHostSurvives();
  }

  async #deactivate(activation: Activation): Promise<void> {
    if (this.#waitsForSave()) return;
    await this.#closeEditors().catch(this.options.faults.report);
    if (this.#isClosed || !this.#isDisabled() || this.#waitsForSave()) return;
    this.#phase = { name: "deactivated", activation };
    await activation.deactivate();
    await this.#stop(activation);
  }

  /** Without its provider, an open custom editor or notebook would take edits that nothing can save. */
  async #closeEditors(): Promise<void> {
    const closed = await closeEditors(this.#contributions);
    this.#closedEditors.push(...closed);
  }

  async #stop(activation: Activation): Promise<void> {
    if (this.#isClosed || this.#waitsForSave()) return;
    this.#phase = { name: "stopped", activation };
    // A slow disposal frees its commands later, and the next step gives those their stand-ins.
    void activation.disposeSubscriptions().then(() => this.#queueStep());
    if (this.#tabListener) {
      this.#tabListener.dispose();
      // The last notice asked the user to save. This one offers the reload.
      if (this.#isDisabled()) this.options.notices.showDisabled();
    }
    await this.#standIns.add();
    // This is not awaited, because VS Code opens them only after it has the exports.
    reopenEditors(this.#closedEditors.splice(0)).catch(this.options.faults.report);
  }

  /** If any tab is unsaved, gives true, and tries the step again whenever a tab changes. */
  #waitsForSave(): boolean {
    if (this.#unsavedTabs().length === 0) return false;
    this.#tabListener ??= vscode.window.tabGroups.onDidChangeTabs(() => this.#queueStep());
    return true;
  }

  #unsavedTabs(): vscode.Tab[] {
    const { extension, faults } = this.options;
    try {
      return unsavedTabs(this.#contributions, extension.id);
    } catch (error) {
      faults.report(error);
      return [];
    }
  }

  #adviceWhileDisabled() {
    if (this.#phase.name === "dormant") return undefined;
    const unsaved = this.#phase.name === "stopped" ? [] : this.#unsavedTabs();
    return unsaved.length > 0 ? saveFirst(unsaved) : reloadTo("finish stopping it");
  }

  #adviceOnceEnabled() {
    if (this.#hasStopped()) return reloadTo("start it");
    return this.#standIns.needsReload ? reloadTo("bring back its views") : undefined;
  }

  async #runStandInCommand(id: string, args: unknown[]): Promise<unknown> {
    const { extension, notices } = this.options;
    if (this.#isDisabled()) return notices.showDisabled();
    if (this.#hasStopped()) return offerRestart(extension.name);
    // The extension is on its way back, and will have registered the command in a moment.
    await this.settled();
    return vscode.commands.executeCommand(id, ...args);
  }

  #resolveExports(api: unknown): void {
    this.#pendingExports?.resolve(api);
    this.#pendingExports = undefined;
  }

  /** VS Code reports a failed activation, unless it has its exports already, as after a revival. */
  #reportFailure(error: unknown): void {
    const { extension, log } = this.options;
    if (this.#pendingExports) {
      this.#pendingExports.reject(error);
      this.#pendingExports = undefined;
    } else {
      log.error(`activate() failed: ${stackOf(error)}`);
      toast("error", `${extension.name} could not start. ${messageOf(error)}`);
    }
  }
}
