import { sameAnswers, type Seen, toStored } from "../core/answers";
import type { Event } from "../core/events";
import { fnv1a } from "../core/hash";
import { isRecord } from "../core/json";
import type { RecordKind, Records } from "../platform/records";
import type { Storage } from "../platform/storage";
import { MAX_REPLY_BYTES } from "../sources/source";

const DAY = 86_400_000;
/** Ninety days, and the one by which `ranAt` may be behind. */
const KEEP_MS = 91 * DAY;

interface Remembered {
  /** When this version last ran, to within a day. */
  ranAt: number;
  /** A hash of the address that the versions came from. */
  from: string;
  flags: Record<string, Seen>;
}

function isSeen(flag: unknown): flag is Seen {
  const { at, version = 0 } = isRecord(flag) ? flag : {};
  return typeof at === "number" && !isNaN(new Date(at).getTime()) && typeof version === "number";
}

const remembered: RecordKind<Remembered> = {
  name: "remembered",
  maxBytes: 3 * MAX_REPLY_BYTES,
  read(data) {
    const { ranAt, from, flags } = isRecord(data) ? data : {};
    if (typeof ranAt !== "number" || typeof from !== "string") return undefined;
    if (!isRecord(flags) || !Object.values(flags).every(isSeen)) return undefined;
    return { ranAt, from, flags: flags as Record<string, Seen> };
  },
};

/** What is stored belongs to one version of the extension, and one service. */
export function recordId(version: string, service: string): string {
  return `${version}-${fnv1a(service)}`;
}

/** A service's last good answer for the device, kept for the next start and for other windows. */
export class Memory {
  readonly loaded: Promise<void>;
  readonly onDidChange: Event;
  readonly #records: Records<Remembered>;
  readonly #from: string;
  #offered?: ReadonlyMap<string, Seen>;
  #hasSwept = false;

  /** @param address a relay serves the same values as its service, but numbers them its own way */
  constructor(
    private readonly storage: Storage,
    private readonly id: string,
    address = "",
  ) {
    this.#from = fnv1a(address);
    this.#records = storage.open(remembered, { only: id });
    this.onDidChange = this.#records.onDidChange;
    this.loaded = this.#records.loaded.then(() => {
      const stored = this.#records.entries.get(id);
      if (stored && Math.abs(Date.now() - stored.ranAt) > DAY) void this.#write(stored);
    });
  }

  get flags(): ReadonlyMap<string, Seen> | undefined {
    const stored = this.#records.entries.get(this.id);
    if (!stored) return undefined;
    const entries = Object.entries(stored.flags);
    if (stored.from === this.#from) return new Map(entries);
    return new Map(entries.map(([key, { value, at }]) => [key, { value, at }]));
  }

  /**
   * Writes only a change of this window's own, so that two which get different values do not take turns.
   * @param merged `own`, but for the flags of which another window has stored a later version
   * @param isAhead whether what is stored is known to be older
   */
  keep(own: ReadonlyMap<string, Seen>, merged = own, isAhead = false): void {
    const isChange = !sameAnswers(own, this.#offered ?? this.flags);
    this.#offered = own;
    if (!(isChange || isAhead) || sameAnswers(merged, this.flags)) return;
    void this.#write({ from: this.#from, flags: toStored(merged) });
  }

  async #write(record: Omit<Remembered, "ranAt">): Promise<void> {
    const isDue = !(Date.now() - (this.#records.entries.get(this.id)?.ranAt ?? 0) < DAY);
    await this.#records.keep(this.id, { ...record, ranAt: Date.now() });
    if (!isDue || this.#hasSwept) return;
    this.#hasSwept = true;
    const all = this.storage.open({ ...remembered, isFixed: true });
    await all.loaded;
    for (const [id, { ranAt }] of all.entries) {
      if (Date.now() - ranAt >= KEEP_MS) await all.keep(id, undefined);
    }
  }
}
