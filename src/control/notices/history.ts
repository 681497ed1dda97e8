import { anyOf, Emitter, type Event } from "../../core/events";
import { isRecord } from "../../core/json";
import { type Notice, noticeIdentity } from "../../core/notices";
import { marks, type RecordKind, type Records } from "../../platform/records";
import type { Storage } from "../../platform/storage";

/** A version, and when it was recorded, in milliseconds since 1970. */
interface DatedVersion {
  version: string;
  at: number;
}

const versions: RecordKind<DatedVersion> = {
  name: "install-history",
  read(data) {
    const { version, at } = isRecord(data) ? data : {};
    return typeof version === "string" && typeof at === "number" ? { version, at } : undefined;
  },
};

/** What this install's user has seen and done, across windows, restarts and versions. */
export class History {
  /** Never rejects. */
  readonly loaded: Promise<unknown>;
  /** Fires when a notice is dismissed, in any window. */
  readonly onDidChange: Event;

  readonly #dismissed: Records<object>;
  readonly #shown: Records<object>;
  readonly #versions: Records<DatedVersion>;
  /** These hold in this window even if they cannot be stored. */
  readonly #dismissedHere = new Set<string>();
  readonly #changed = new Emitter();

  constructor(
    storage: Storage,
    private readonly version: string,
  ) {
    this.#dismissed = storage.open(marks("dismissed"));
    this.#shown = storage.open({ ...marks("shown"), isFixed: true });
    this.#versions = storage.open({ ...versions, isFixed: true });
    this.loaded = Promise.all([this.#dismissed.loaded, this.#shown.loaded, this.#versions.loaded]);
    this.onDidChange = anyOf(this.#dismissed.onDidChange, this.#changed.event);
  }

  isDismissed(notice: Notice): boolean {
    const id = noticeIdentity(notice, this.version);
    return this.#dismissed.entries.has(id) || this.#dismissedHere.has(id);
  }

  dismiss(notice: Notice): Promise<void> {
    const id = noticeIdentity(notice, this.version);
    this.#dismissedHere.add(id);
    this.#changed.fire();
    return this.#dismissed.keep(id, {});
  }

  wasShown(notice: Notice): boolean {
    return this.#shown.entries.has(noticeIdentity(notice, this.version));
  }

  /** Of all the windows that try to claim a notice, one gets `true`. */
  claim(notice: Notice): Promise<boolean> {
    return this.#shown.claim(noticeIdentity(notice, this.version), {});
  }

  /** If this is above the running version, the user has gone back, by our button or by hand. */
  get lastDisabled(): string | undefined {
    return this.#versions.entries.get("disabled")?.version;
  }

  recordDisabled(): void {
    if (this.lastDisabled === this.version) return;
    void this.#versions.keep("disabled", { version: this.version, at: Date.now() });
  }

  /** The fix that the user asked for, until a later start has checked that it came. */
  get requestedFix(): DatedVersion | undefined {
    return this.#versions.entries.get("requested-fix");
  }

  recordRequestedFix(version: string | undefined): Promise<void> {
    return this.#versions.keep("requested-fix", version ? { version, at: Date.now() } : undefined);
  }
}
