import * as vscode from "vscode";
import { NOTICES } from "../../core/definitions";
import { anyOf, type Disposable, type Event } from "../../core/events";
import { type Notice, noticeIdentity, noticeText, worthAToast } from "../../core/notices";
import { noticesIn } from "../../core/verdict";
import type { Control } from "../control";
import type { Records } from "../../platform/records";
import { type Actions, toast } from "./toast";

interface Extension {
  id: string;
  name: string;
  version: string;
}

/** Tells the user what the publisher has to say, and never twice. */
export class NoticeBoard {
  readonly onDidChange: Event;
  readonly #seen = new Set<string>();
  #subscription?: Disposable;
  #disposed = false;
  #toldDisabled?: string;

  constructor(
    private readonly control: Control,
    private readonly extension: Extension,
    private readonly dismissals: Records<object>,
  ) {
    this.onDidChange = anyOf(control.onDidUpdate, dismissals.onDidChange);
    void dismissals.loaded.then(() => {
      if (this.#disposed) return;
      this.#subscription = control.onDidUpdate(() => this.#announce());
      this.#announce();
    });
  }

  get all(): Notice[] {
    return noticesIn(this.control.flags.snapshot.get(NOTICES)?.value);
  }

  get undismissed(): Notice[] {
    return this.all.filter((notice) => !this.dismissals.entries.has(this.#identify(notice)));
  }

  show(notice: Notice): void {
    toast(notice.type === "info" ? "info" : "warning", noticeText(notice), {
      Update: notice.type === "deprecation" ? () => this.#openUpdatePage() : undefined,
      ...learnMore([notice]),
      "Don't Show Again": () => this.dismissals.put(this.#identify(notice), {}),
    });
  }

  /** It has no "Don't Show Again". */
  showDisabled(): void {
    toast("error", this.#disabledText(), {
      Update: () => this.#openUpdatePage(),
      ...learnMore(this.all),
    });
  }

  #openUpdatePage(): Thenable<unknown> {
    return vscode.commands.executeCommand("extension.open", this.extension.id);
  }

  dispose(): void {
    this.#disposed = true;
    this.#subscription?.dispose();
  }

  #announce(): void {
    const { state, flags } = this.control;
    const disabledText = state === "disabled" ? this.#disabledText() : undefined;
    if (disabledText && disabledText !== this.#toldDisabled) this.showDisabled();
    // The error stays on the screen until it is closed, and an extension cannot close it.
    if (this.#toldDisabled && !disabledText)
      toast("info", `${this.extension.name} is enabled again.`);
    this.#toldDisabled = disabledText;

    // The default notice says that the service is unreachable, and starting offline is quiet.
    if (state !== "enabled" || flags.snapshot.get(NOTICES)?.source === "default") return;
    const fresh: Notice[] = [];
    for (const notice of this.undismissed) {
      if (!this.#seen.has(this.#identify(notice))) fresh.push(notice);
      this.#seen.add(this.#identify(notice));
    }
    for (const notice of worthAToast(fresh)) this.show(notice);
  }

  #disabledText(): string {
    const { name, version } = this.extension;
    const reasons = this.all.map(noticeText).join(" ");
    const builtIn = "Its publisher has turned this version off. Update to go on using it.";
    return `${name} ${version} is disabled. ${reasons || builtIn}`;
  }

  #identify(notice: Notice): string {
    return noticeIdentity(notice, this.extension.version);
  }
}

function learnMore(notices: Notice[]): Actions {
  const url = notices.find((notice) => notice.url)?.url;
  return url ? { "Learn More": () => vscode.env.openExternal(vscode.Uri.parse(url)) } : {};
}
