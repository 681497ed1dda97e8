import * as vscode from "vscode";
import { NOTICES } from "../../core/definitions";
import { anyOf, type Disposable, Emitter, type Event } from "../../core/events";
import type { Log } from "../../core/log";
import { type Notice, noticeIdentity, noticesIn, noticesToToast } from "../../core/notices";
import type { Storage } from "../../platform/storage";
import type { Extension } from "../extension-info";
import type { Reasons } from "../reasons";
import { registerIfFree } from "./commands";
import { showDisabledItem } from "./disabled-item";
import { History } from "./history";
import { type Addition, disabledText, NoticeToasts } from "./notice-toasts";
import { releaseStatus } from "./release-status";
import { noticesWhileEnabled, reasonsForDisabling } from "./select";
import { showText } from "./show-text";
import { WayOut } from "./way-out";

/** The publisher's notices. */
export interface Notices {
  readonly all: Notice[];
  readonly undismissed: Notice[];
  readonly onDidChange: Event;
  show(notice: Notice): void;
  showDisabled(): void;
  /** `read` is asked each time that the disabled notice is shown. A later call replaces it. */
  addToDisabled(read: () => Addition | undefined): void;
  /** The same, for the toast that says that the extension is enabled again. */
  addToEnabledAgain(read: () => Addition | undefined): void;
}

/** The parts that need stored records. Most starts have no notice, and never open them. */
interface Parts {
  history: History;
  toasts: NoticeToasts;
}

/** Decides when the user hears what the publisher has to say, so that it is never twice. */
export class NoticeBoard implements Notices {
  readonly onDidChange: Event;
  readonly #changed = new Emitter();
  readonly #subscriptions: Disposable[] = [];
  readonly #startedAt = Date.now();
  #opening?: Promise<Parts>;
  /** Set once it has loaded. */
  #history?: History;
  #parsed: { value?: unknown; notices: Notice[] } = { notices: [] };
  /** The notices that this window has toasted or passed over, by identity. */
  readonly #handled = new Map<string, Notice>();
  /** While disabled: the status bar item, and what the last toast said and offered. */
  #disabled?: { item: Disposable; summary?: string };
  #readDisabledAddition?: () => Addition | undefined;
  #readEnabledAddition?: () => Addition | undefined;
  #isDisposed = false;

  constructor(
    private readonly reasons: Reasons,
    private readonly extension: Extension,
    private readonly storage: Storage,
    private readonly log: Log,
  ) {
    this.onDidChange = anyOf(reasons.onDidUpdate, this.#changed.event);
    this.#subscriptions.push(reasons.onDidUpdate(() => this.#announce()));
    // This lets the rest of `activate()` go first, in case it has a command of the same name.
    queueMicrotask(() => this.#registerStatusCommand());
  }

  get all(): Notice[] {
    if (this.reasons.state === "disabled") {
      return this.#received.filter((notice) => !notice.afterGoingBack);
    }
    return noticesWhileEnabled(this.#received, this.extension.version, this.#history?.lastDisabled);
  }

  get undismissed(): Notice[] {
    const history = this.#history;
    return history ? this.all.filter((notice) => !history.isDismissed(notice)) : [];
  }

  show(notice: Notice): void {
    this.#whenOpen(({ toasts }) => toasts.show(notice));
  }

  showDisabled(): void {
    this.#whenOpen(({ toasts }) =>
      toasts.showDisabled(this.#why(), this.#readDisabledAddition?.()),
    );
  }

  addToDisabled(read: () => Addition | undefined): void {
    this.#readDisabledAddition = read;
  }

  addToEnabledAgain(read: () => Addition | undefined): void {
    this.#readEnabledAddition = read;
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#disabled?.item.dispose();
    for (const subscription of this.#subscriptions) subscription.dispose();
  }

  get #received(): Notice[] {
    const value = this.reasons.flags.get(NOTICES)?.value;
    if (value !== this.#parsed.value) this.#parsed = { value, notices: noticesIn(value) };
    return this.#parsed.notices;
  }

  #why(): Notice[] {
    const isDismissed = (notice: Notice) => this.#history?.isDismissed(notice) ?? true;
    return reasonsForDisabling(this.#received, isDismissed);
  }

  #announce(): void {
    const { state } = this.reasons;
    if (state === "starting") return;
    if (state === "disabled") {
      this.#whenOpen((parts) => this.#announceDisabled(parts));
      return;
    }
    if (this.#disabled) {
      this.#disabled.item.dispose();
      this.#disabled = undefined;
      // The error stays on the screen until it is closed, and an extension cannot close it.
      this.#whenOpen(({ toasts }) => toasts.showEnabledAgain(this.#readEnabledAddition?.()));
    }
    this.#forgetWithdrawnDeprecations();
    if (this.#received.length > 0) this.#whenOpen((parts) => void this.#toastFresh(parts));
  }

  #announceDisabled({ history, toasts }: Parts): void {
    if (this.reasons.state !== "disabled") return;
    if (!this.#disabled) {
      this.#disabled = { item: showDisabledItem(this.extension, () => this.showDisabled()) };
      history.recordDisabled();
    }
    // Dismissals are left out of this, or one in another window would bring the toast back.
    const summary = JSON.stringify(reasonsForDisabling(this.#received, () => false));
    if (summary === this.#disabled.summary) return;
    this.#disabled.summary = summary;
    const why = this.#why();
    this.log.info(disabledText(this.extension, why));
    toasts.showDisabled(why, this.#readDisabledAddition?.());
  }

  #forgetWithdrawnDeprecations(): void {
    for (const [id, { type }] of this.#handled) {
      if (type !== "deprecation") continue;
      const isCurrent = this.#received.some((notice) => this.#identify(notice) === id);
      if (!isCurrent) this.#handled.delete(id);
    }
  }

  async #toastFresh({ history, toasts }: Parts): Promise<void> {
    const { state, flags } = this.reasons;
    // The default notice says that the service is unreachable, and starting offline is quiet.
    if (state !== "enabled" || flags.get(NOTICES)?.source === "default") return;
    const fresh: Notice[] = [];
    for (const notice of this.undismissed) {
      const id = this.#identify(notice);
      const isDeprecation = notice.type === "deprecation";
      if (this.#handled.has(id) || !(isDeprecation || vscode.window.state.focused)) continue;
      this.#handled.set(id, notice);
      if (isDeprecation || !history.wasShown(notice)) fresh.push(notice);
    }
    for (const notice of noticesToToast(fresh)) {
      const isOurs = notice.type === "deprecation" || (await history.claim(notice));
      if (isOurs && !this.#isDisposed) toasts.show(notice);
    }
  }

  #whenOpen(task: (parts: Parts) => void): void {
    this.#opening ??= this.#open();
    void this.#opening.then((parts) => {
      if (!this.#isDisposed) task(parts);
    });
  }

  async #open(): Promise<Parts> {
    const history = new History(this.storage, this.extension.version);
    const wayOut = new WayOut(this.extension, history, this.log);
    this.#subscriptions.push(
      history.onDidChange(() => this.#changed.fire()),
      vscode.window.onDidChangeWindowState(() => this.#announce()),
    );
    await history.loaded;
    this.#history = history;
    if (!this.#isDisposed) {
      wayOut.checkRequestedFix(this.#received, this.#startedAt);
      this.#changed.fire();
    }
    return { history, toasts: new NoticeToasts(this.extension, history, wayOut) };
  }

  #registerStatusCommand(): void {
    if (this.#isDisposed) return;
    const command = registerIfFree(`${this.extension.prefix}.showReleaseStatus`, async () => {
      await this.#opening;
      const notices = this.reasons.state === "disabled" ? this.#why() : this.all;
      await showText("Release Status", releaseStatus(this.extension, this.reasons, notices));
    });
    if (command) this.#subscriptions.push(command);
  }

  #identify(notice: Notice): string {
    return noticeIdentity(notice, this.extension.version);
  }
}
