import * as vscode from "vscode";
import { type Log, messageOf } from "../../core/log";
import type { Notice } from "../../core/notices";
import type { Extension } from "../extension-info";
import type { History } from "./history";
import { reloadWindow } from "./reload";
import { fixFor, goBackTargetFor } from "./select";
import { type Actions, isCancellation, toast } from "./toast";

const reloadButton: Actions = { "Reload Window": reloadWindow };

/** Takes the user from a bad version to a good one, from their own marketplace, at their click. */
export class WayOut {
  constructor(
    private readonly extension: Extension,
    private readonly history: History,
    private readonly log: Log,
  ) {}

  /** The button for the best version that these notices name, if they name one. */
  button(notices: Notice[]): Actions | undefined {
    const fix = fixFor(this.extension.version, notices);
    return fix ? { [`Update to ${fix}`]: () => this.#update(fix) } : this.#goBackButton(notices);
  }

  /** For notices that name no version. */
  get pageButton(): Actions {
    return { Update: () => this.#openPage() };
  }

  /**
   * VS Code reports success even if it installed nothing, or something older than the fix. So only
   * the version that runs after the reload can tell.
   */
  checkRequestedFix(notices: Notice[], startedAt: number): void {
    const { name, version } = this.extension;
    const request = this.history.requestedFix;
    // A window that was open before the request still runs the old version, whatever was installed.
    if (!request || request.at > startedAt) return;
    void this.history.recordRequestedFix(undefined);
    const aboutFix = notices.filter((notice) => notice.fixedIn === request.version);
    if (!fixFor(version, aboutFix)) return;
    const text = `${name} ${request.version} is not available to this editor yet, so you have ${version}. Try again later.`;
    toast("warning", text, this.#goBackButton(aboutFix) ?? this.#showPageButton);
  }

  /** VS Code shows only the first line of a toast that has no button. */
  get #showPageButton(): Actions {
    return { "Show Extension": () => this.#openPage() };
  }

  #goBackButton(notices: Notice[]): Actions | undefined {
    const target = goBackTargetFor(this.extension.version, notices);
    return target ? { [`Go Back to ${target}`]: () => this.#goBack(target) } : undefined;
  }

  async #update(fix: string): Promise<void> {
    const { id, name } = this.extension;
    // To name the version would pin it, and so turn Auto Update off.
    if (!(await this.#install(id, fix))) return;
    await this.history.recordRequestedFix(fix);
    toast(
      "info",
      `Reload the window to run the newest ${name} that this editor can get.`,
      reloadButton,
    );
  }

  async #goBack(target: string): Promise<void> {
    const { id, name } = this.extension;
    const warning = `Going back turns Auto Update off for ${name}.`;
    if (!(await this.#install(`${id}@${target}`, target, warning))) return;
    await this.history.recordRequestedFix(undefined);
    toast("info", `Reload the window to go back to ${name} ${target}.`, reloadButton, warning);
  }

  /** Gives whether VS Code accepted. If it refuses, the user is shown how to do it by hand. */
  async #install(specifier: string, version: string, warning?: string): Promise<boolean> {
    const { name, isPreRelease } = this.extension;
    try {
      await vscode.commands.executeCommand("workbench.extensions.installExtension", specifier, {
        installPreReleaseVersion: isPreRelease,
      });
      return true;
    } catch (error) {
      if (isCancellation(error)) return false;
      this.log.warn(`${specifier} was not installed: ${messageOf(error)}`);
      const text = `The editor did not install ${name} ${version}. On the extension's page, open the menu beside Uninstall, choose "Install Specific Version", and pick ${version}.`;
      toast("warning", text, this.#showPageButton, warning);
      await this.#openPage();
      return false;
    }
  }

  #openPage(): Thenable<unknown> {
    return vscode.commands.executeCommand("extension.open", this.extension.id);
  }
}
