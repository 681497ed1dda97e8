import { fnv1a } from "../../core/hash";
import { isRecord } from "../../core/json";
import { logTo } from "../../core/log";
import type { Platform } from "../../platform/platform";
import type { RecordKind, Records } from "../../platform/records";
import { Storage } from "../../platform/storage";
import { waitAtMost } from "./wait";

/** A host that dies this soon after `activate` has ended did not survive its start. */
const SURVIVAL_MS = 5_000;
/** Another workspace's mark that is younger than this is taken for a start that is under way. */
const STARTING_MS = 15_000;
const SLOW_DISK_MS = 5_000;
const KEEP_MS = 90 * 86_400_000;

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

export type LastStart = "none" | "survived" | "crashed";

/**
 * Remembers that a version has run, and marks each start until the host has survived it. A crash or
 * a hang leaves the mark behind. Each workspace has its own, so that windows which open together do
 * not take each other for crashed. No method rejects.
 */
export class StartHistory {
  readonly #storage: Storage;
  readonly #records: Records<Start>;
  readonly #markId: string;
  #survival?: ReturnType<typeof setTimeout>;
  #isDisposed = false;

  /** @param workspace is the same for a host and for the one that replaces it after a crash */
  constructor(
    platform: Pick<Platform, "folder">,
    private readonly version: string,
    workspace: string,
    onProblem: (message: string) => void,
  ) {
    const log = logTo((_, message) => onProblem(message));
    this.#storage = new Storage(platform, log);
    this.#records = this.#storage.open(starts);
    this.#markId = `${version}-in-${fnv1a(workspace)}`;
  }

  async lastStart(): Promise<LastStart> {
    await waitAtMost(SLOW_DISK_MS, this.#records.loaded);
    const { entries } = this.#records;
    if ([...entries].some(([id, start]) => this.#isCrash(id, start))) return "crashed";
    return entries.has(this.version) ? "survived" : "none";
  }

  /** Call it once the service has been asked. Until then, other windows must ask too. */
  recordRun(): void {
    for (const [id, start] of this.#records.entries) {
      const isExpired = start.version !== this.version && Date.now() - start.at > KEEP_MS;
      const isAnswered = id !== this.#markId && this.#isCrash(id, start);
      if (isExpired || isAnswered) void this.#records.keep(id, undefined);
    }
    if (!this.#records.entries.has(this.version)) void this.#write(this.version, false);
  }

  /** Resolves when the mark is on disk. */
  async mark(): Promise<void> {
    clearTimeout(this.#survival);
    await waitAtMost(SLOW_DISK_MS, this.#write(this.#markId, true));
  }

  unmarkIfHostSurvives(): void {
    if (this.#isDisposed) return;
    clearTimeout(this.#survival);
    this.#survival = setTimeout(() => void this.unmark(), SURVIVAL_MS);
  }

  async unmark(): Promise<void> {
    clearTimeout(this.#survival);
    await waitAtMost(SLOW_DISK_MS, this.#records.keep(this.#markId, undefined));
  }

  dispose(): Promise<void> {
    this.#isDisposed = true;
    clearTimeout(this.#survival);
    return this.#storage.dispose();
  }

  #isCrash(id: string, { version, at, isUnfinished }: Start): boolean {
    if (!isUnfinished || version !== this.version) return false;
    return id === this.#markId || Math.abs(Date.now() - at) > STARTING_MS;
  }

  #write(id: string, isUnfinished: boolean): Promise<void> {
    return this.#records.keep(id, { version: this.version, at: Date.now(), isUnfinished });
  }
}
