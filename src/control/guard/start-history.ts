import { fnv1a } from "../../core/hash";
import { isRecord } from "../../core/json";
import { logTo } from "../../core/log";
import type { Platform } from "../../platform/platform";
import type { RecordKind, Records } from "../../platform/records";
import { Storage } from "../../platform/storage";
import { DAY_MS } from "../../sources/memory";
import { waitAtMost } from "./wait";

/** A host that dies this soon after `activate` has ended did not survive its start. */
const SURVIVAL_MS = 5_000;
/** Another workspace's mark that is younger than this is taken for a start that is under way. */
const STARTING_MS = 15_000;
/** A disk that takes longer than this is not waited for. */
const SLOW_DISK_MS = 5_000;
const KEEP_DAYS = 90;

interface Start {
  version: string;
  at: number;
  /** True from before the author's code is loaded until the host has survived it. */
  isUnfinished: boolean;
}

const starts: RecordKind<Start> = {
  name: "starts",
  isFixed: true,
  read(data) {
    const { version, at, isUnfinished } = isRecord(data) ? data : {};
    if (typeof version !== "string" || typeof at !== "number") return undefined;
    return typeof isUnfinished === "boolean" ? { version, at, isUnfinished } : undefined;
  },
};

interface StartHistoryOptions {
  platform: Pick<Platform, "folder">;
  version: string;
  /** The same for a host and for the one that replaces it after a crash. */
  workspace: string;
  onProblem: (message: string) => void;
}

export type LastStart = "none" | "survived" | "crashed";

/**
 * Remembers that a version has run, and marks each start until the host has survived it. A crash or
 * a hang leaves the mark behind. Each workspace has its own, so that windows which open together do
 * not take each other for crashed. No method rejects.
 */
export class StartHistory {
  readonly #storage: Storage;
  readonly #records: Records<Start>;
  readonly #version: string;
  readonly #markId: string;
  #survivalTimer?: ReturnType<typeof setTimeout>;
  #isDisposed = false;

  constructor({ platform, version, workspace, onProblem }: StartHistoryOptions) {
    const log = logTo((_, message) => onProblem(message));
    this.#storage = new Storage(platform, log);
    this.#records = this.#storage.open(starts);
    this.#version = version;
    this.#markId = `${version}-in-${fnv1a(workspace)}`;
  }

  async lastStart(): Promise<LastStart> {
    await waitAtMost(SLOW_DISK_MS, this.#records.loaded);
    const { entries } = this.#records;
    if ([...entries].some(([id, start]) => this.#isCrash(id, start))) return "crashed";
    return entries.has(this.#version) ? "survived" : "none";
  }

  /**
   * Records that this version has run, and removes the records that are of no more use. Call it once
   * the service has been asked: until then, other windows must ask too.
   */
  recordRun(): void {
    for (const [id, start] of this.#records.entries) {
      const isExpired =
        start.version !== this.#version && Date.now() - start.at > KEEP_DAYS * DAY_MS;
      const isCrashElsewhere = id !== this.#markId && this.#isCrash(id, start);
      if (isExpired || isCrashElsewhere) void this.#records.keep(id, undefined);
    }
    if (!this.#records.entries.has(this.#version)) void this.#write(this.#version, false);
  }

  /** Resolves when the mark is on disk. */
  async mark(): Promise<void> {
    clearTimeout(this.#survivalTimer);
    await waitAtMost(SLOW_DISK_MS, this.#write(this.#markId, true));
  }

  unmarkIfHostSurvives(): void {
    if (this.#isDisposed) return;
    clearTimeout(this.#survivalTimer);
    this.#survivalTimer = setTimeout(() => void this.unmark(), SURVIVAL_MS);
  }

  async unmark(): Promise<void> {
    clearTimeout(this.#survivalTimer);
    await waitAtMost(SLOW_DISK_MS, this.#records.keep(this.#markId, undefined));
  }

  dispose(): Promise<void> {
    this.#isDisposed = true;
    clearTimeout(this.#survivalTimer);
    return this.#storage.dispose();
  }

  #isCrash(id: string, { version, at, isUnfinished }: Start): boolean {
    if (!isUnfinished || version !== this.#version) return false;
    return id === this.#markId || Math.abs(Date.now() - at) > STARTING_MS;
  }

  #write(id: string, isUnfinished: boolean): Promise<void> {
    return this.#records.keep(id, { version: this.#version, at: Date.now(), isUnfinished });
  }
}
