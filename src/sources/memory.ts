import type { StoredFlag, StoredFlags } from "../core/answers";
import { anyOf, type Event } from "../core/events";
import { fnv1a } from "../core/hash";
import { isRecord, isTime } from "../core/json";
import { isNotice } from "../core/notices";
import { sameStored } from "../core/state/cache";
import type { Kill, Stored } from "../core/state/state";
import type { RecordKind, Records } from "../platform/records";
import type { Storage } from "../platform/storage";
import { MAX_REPLY_BYTES } from "./request";

export const DAY_MS = 86_400_000;

interface RememberedFlags {
  /** When this version last ran, to within a day. */
  ranAt: number;
  /** A hash of the base URL. Versions from another one cannot be compared with its own. */
  from: string;
  flags: Record<string, StoredFlag>;
}

function isStoredFlag(flag: unknown): flag is StoredFlag {
  const { at, version = 0 } = isRecord(flag) ? flag : {};
  return isTime(at) && typeof version === "number";
}

export const rememberedFlags: RecordKind<RememberedFlags> = {
  name: "remembered",
  maxBytes: 3 * MAX_REPLY_BYTES,
  read(data) {
    const { ranAt, from, flags } = isRecord(data) ? data : {};
    if (typeof ranAt !== "number" || typeof from !== "string") return undefined;
    if (!isRecord(flags) || !Object.values(flags).every(isStoredFlag)) return undefined;
    return { ranAt, from, flags: flags as Record<string, StoredFlag> };
  },
};

const kills: RecordKind<Kill> = {
  name: "disabled",
  read(data) {
    const { notices, version, fingerprint } = isRecord(data) ? data : {};
    if (!Array.isArray(notices) || !notices.every(isNotice)) return undefined;
    return {
      notices,
      version: typeof version === "number" ? version : undefined,
      fingerprint: typeof fingerprint === "string" ? fingerprint : undefined,
    };
  },
};

/** What a record belongs to. Nothing is shared between two that differ in any of these. */
interface MemoryKey {
  extensionVersion: string;
  /** The service's ID or address. */
  service: string;
  /** What sets this kind of window apart from others that share the folder. */
  windowKind: string;
  /** A relay serves the same values as its service, but numbers their versions its own way. */
  baseUrl?: string;
}

/** One service's last good values and verdict, kept for the next start and for other windows. */
export class Memory {
  readonly loaded: Promise<unknown>;
  readonly onDidChange: Event;
  readonly #id: string;
  /** Versions 0.1 and 0.2 of the library kept one record for every kind of window. */
  readonly #legacyId: string;
  readonly #from: string;
  readonly #flags: Records<RememberedFlags>;
  readonly #kills: Records<Kill>;
  #saving: Promise<unknown> = Promise.resolve();

  constructor(storage: Storage, key: MemoryKey) {
    this.#legacyId = `${key.extensionVersion}-${fnv1a(key.service)}`;
    this.#id = `${this.#legacyId}-${fnv1a(key.windowKind)}`;
    this.#from = fnv1a(key.baseUrl ?? "");
    const only = [this.#id, this.#legacyId];
    this.#flags = storage.open(rememberedFlags, { only });
    this.#kills = storage.open(kills, { only });
    this.onDidChange = anyOf(this.#flags.onDidChange, this.#kills.onDidChange);
    this.loaded = Promise.all([this.#flags.loaded, this.#kills.loaded]);
    void this.loaded.then(() => this.#markInUse());
  }

  get stored(): Stored {
    const hasOwn = this.#flags.entries.has(this.#id) || this.#kills.entries.has(this.#id);
    const id = hasOwn ? this.#id : this.#legacyId;
    return { flags: this.#flagsOf(id), kill: this.#kills.entries.get(id) };
  }

  /** Resolves when what has been saved so far is written, or has failed to be. */
  get saved(): Promise<unknown> {
    return this.#saving;
  }

  /** @param isLifting whether the old flags must be deleted if they cannot be replaced */
  save({ flags, kill }: Stored, isLifting = false): void {
    this.#saving = this.#saving.then(async () => {
      // In this order, a reader between two writes finds a kill, and never misses one.
      if (kill) await this.#kills.keep(this.#id, kill);
      if (flags) await this.#saveFlags(flags, isLifting);
      if (kill) return;
      await this.#kills.keep(this.#legacyId, undefined);
      await this.#kills.keep(this.#id, undefined);
    });
  }

  /** Marks the record as in use, once a day at most, so that it is not swept away. */
  #markInUse(): void {
    for (const [id, record] of this.#flags.entries) {
      const isInUse = id === this.#id || !this.#flags.entries.has(this.#id);
      if (!isInUse || Math.abs(Date.now() - record.ranAt) <= DAY_MS) continue;
      void this.#flags.keep(id, { ...record, ranAt: Date.now() });
    }
  }

  async #saveFlags(flags: StoredFlags, isLifting: boolean): Promise<void> {
    const current = this.#flags.entries.get(this.#id);
    const isSame = current && sameStored(flags, this.#flagsOf(this.#id));
    const record = { ranAt: Date.now(), from: this.#from, flags: Object.fromEntries(flags) };
    await this.#flags.keep(this.#id, isSame ? current : record, { orDelete: isLifting });
    // Without a record of its own, this window would fall back on the legacy one, and its kill.
    if (isLifting && !this.#flags.entries.has(this.#id)) {
      await this.#flags.keep(this.#legacyId, undefined);
    }
  }

  #flagsOf(id: string): StoredFlags | undefined {
    const record = this.#flags.entries.get(id);
    if (!record) return undefined;
    const entries = Object.entries(record.flags);
    if (record.from === this.#from) return new Map(entries);
    return new Map(entries.map(([key, { value, at }]) => [key, { value, at }]));
  }
}
