import * as vscode from "vscode";
import { NOTICES } from "../../core/definitions";
import { anyOf, type Disposable, Emitter, type Event } from "../../core/events";
import {
  type Notice,
  noticeIdentity,
  noticesIn,
  noticeText,
  worthAToast,
} from "../../core/notices";
import { marks, type Records } from "../../platform/records";
import type { Storage } from "../../platform/storage";
import type { Extension } from "../extension-info";
import type { Reasons } from "../reasons";
import { type Actions, toast } from "./toast";

/** The publisher's notices. */
export interface Notices {
  readonly all: Notice[];
  readonly undismissed: Notice[];
  readonly onDidChange: Event;
  show(notice: Notice): void;
  showDisabled(): void;
  /** `read` is asked each time that the disabled notice is shown. A later call replaces it. */
  addToDisabled(read: () => Addition | undefined): void;
}

/** A last sentence for the disabled notice, and the buttons that go with it. */
interface Addition {
  sentence: string;
  actions?: Actions;
}

const dismissals = marks("dismissed");
const showings = { ...marks("shown"), isFixed: true };

/** Tells the user what the publisher has to say, and never twice. */
export class NoticeBoard implements Notices {
  readonly onDidChange: Event;
  readonly #changed = new Emitter();
  readonly #subscriptions: Disposable[] = [];
  /** Opened at the first notice, since most starts have none. */
  #marks?: Record<"dismissed" | "shown", Records<object>> & { isLoaded: boolean };
  /** Those that this window has toasted, or has decided not to. */
  readonly #handled = new Set<string>();
  /** Kept here as well, for when they cannot be stored. */
  readonly #dismissedHere = new Set<string>();
  #read: { value?: unknown; notices: Notice[] } = { notices: [] };
  #toldDisabled?: string;
  #isDisposed = false;
  #readAddition?: () => Addition | undefined;

  constructor(
    private readonly reasons: Pick<Reasons, "state" | "flags" | "onDidUpdate">,
    private readonly extension: Extension,
    private readonly storage: Storage,
  ) {
    this.onDidChange = anyOf(reasons.onDidUpdate, this.#changed.event);
    this.#subscriptions.push(reasons.onDidUpdate(() => this.#announce()));
  }

  get all(): Notice[] {
    const value = this.reasons.flags.get(NOTICES)?.value;
    if (value !== this.#read.value) this.#read = { value, notices: noticesIn(value) };
    return this.#read.notices;
  }

  get undismissed(): Notice[] {
    const stored = this.#marks?.isLoaded && this.#marks.dismissed.entries;
    const isDismissed = (id: string) => !stored || stored.has(id) || this.#dismissedHere.has(id);
    return this.all.filter((notice) => !isDismissed(this.#identify(notice)));
  }

  show(notice: Notice): void {
    toast(notice.type === "info" ? "info" : "warning", noticeText(notice), {
      Update: notice.type === "deprecation" ? () => this.#openUpdatePage() : undefined,
      ...learnMore([notice]),
      "Don't Show Again": () => {
        this.#dismissedHere.add(this.#identify(notice));
        this.#changed.fire();
        return this.#marks?.dismissed.keep(this.#identify(notice), {});
      },
    });
  }

  /** It has no "Don't Show Again". */
  showDisabled(): void {
    const addition = this.#readAddition?.();
    toast("error", `${this.#disabledText()} ${addition?.sentence ?? ""}`.trim(), {
      Update: () => this.#openUpdatePage(),
      ...addition?.actions,
      ...learnMore(this.all),
    });
  }

  addToDisabled(read: () => Addition | undefined): void {
    this.#readAddition = read;
  }

  dispose(): void {
    this.#isDisposed = true;
    for (const subscription of this.#subscriptions) subscription.dispose();
  }

  #announce(): void {
    const { state, flags } = this.reasons;
    const disabledText = state === "disabled" ? this.#disabledText() : undefined;
    if (disabledText && disabledText !== this.#toldDisabled) this.showDisabled();
    // The error stays on the screen until it is closed, and an extension cannot close it.
    if (this.#toldDisabled && !disabledText)
      toast("info", `${this.extension.name} is enabled again.`);
    this.#toldDisabled = disabledText;

    if (state !== "enabled" || this.all.length === 0) return;
    const { shown } = (this.#marks ??= this.#openMarks());
    // The default notice says that the service is unreachable, and starting offline is quiet.
    if (flags.get(NOTICES)?.source === "default") return;
    const fresh = this.undismissed.filter((notice) => {
      const id = this.#identify(notice);
      const isForHere = notice.type === "deprecation" || vscode.window.state.focused;
      if (!isForHere || this.#handled.has(id)) return false;
      this.#handled.add(id);
      return notice.type === "deprecation" || !shown.entries.has(id);
    });
    void this.#toast(worthAToast(fresh), shown);
  }

  /** Of all the windows that try to claim a notice, one does. */
  async #toast(notices: Notice[], shown: Records<object>): Promise<void> {
    for (const notice of notices) {
      const isOurs =
        notice.type === "deprecation" || (await shown.claim(this.#identify(notice), {}));
      if (isOurs && !this.#isDisposed) this.show(notice);
    }
  }

  #openMarks() {
    const [dismissed, shown] = [this.storage.open(dismissals), this.storage.open(showings)];
    const opened = { dismissed, shown, isLoaded: false };
    this.#subscriptions.push(
      dismissed.onDidChange(() => this.#changed.fire()),
      vscode.window.onDidChangeWindowState(() => this.#announce()),
    );
    void Promise.all([dismissed.loaded, shown.loaded]).then(() => {
      if (this.#isDisposed) return;
      opened.isLoaded = true;
      this.#announce();
      this.#changed.fire();
    });
    return opened;
  }

  #openUpdatePage(): Thenable<unknown> {
    return vscode.commands.executeCommand("extension.open", this.extension.id);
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
