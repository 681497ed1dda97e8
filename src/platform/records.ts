import { type Disposable, Emitter } from "../core/events";
import { isRecord, nestsDeeperThan, parseJson, sameEntries, sameJson } from "../core/json";
import { messageOf, warnOnce } from "../core/log";
import { coalesce, createQueue } from "./queues";
import { codeOf } from "./fault";
import type { Folder } from "./platform";
import { backoff } from "./timing";

const FORMAT = 1;
const MAX_RECORD_BYTES = 1024 * 1024;
const MAX_DEPTH = 128;
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 120_000;
const MAX_READ_RETRIES = 8;

type Timer = ReturnType<typeof setTimeout>;

export interface RecordKind<T> {
  /** The name of its folder. An older version sets aside what it cannot read, so a new shape needs a new kind. */
  name: string;
  /** Gives `undefined` for data that is corrupt. */
  read(data: unknown): T | undefined;
  maxBytes?: number;
  /** Nothing changes it once it is written, so other windows need not be watched. */
  isFixed?: boolean;
}

/** A kind of record that holds no data: all that matters is whether it exists. */
export function marks(name: string): RecordKind<object> {
  return { name, read: (data) => (isRecord(data) ? {} : undefined) };
}

export interface RecordOptions {
  /** The only ids that are of interest. */
  only?: string | readonly string[];
  /** Gets what is wrong with one record. */
  report: (problem: string) => void;
  /** Gets the error if the folder cannot be used. */
  onError: (error: unknown) => void;
}

type Found<T> = { data: T } | { problem: string; isReadOnly?: true } | undefined;

/**
 * Stored values of one kind: a `{"format": 1, "data": …}` file for each, so that two windows never
 * undo each other. An id becomes a file name.
 */
export class Records<T> {
  entries: ReadonlyMap<string, T> = new Map();
  /** Never rejects. */
  readonly loaded: Promise<void>;

  readonly #changed = new Emitter();
  /** Fires for this window's changes and for other windows'. */
  readonly onDidChange = this.#changed.event;
  readonly #enqueue = createQueue();
  readonly #reload = coalesce(() => this.#enqueue(() => this.#readAll()));
  readonly #warn: (problems: string[]) => void;
  /** Records that this version cannot read and must not destroy, with the reason. */
  #readOnly = new Map<string, string>();
  /** For each id, the last `keep` that has not yet succeeded. */
  readonly #attempts = new Map<string, { retry?: Timer }>();
  #watcher?: Disposable;
  #isDisposed = false;
  /** Whether `entries` is what the last reading found, and not left over from an earlier one. */
  #isRead = false;
  #readFailures = 0;
  #readRetry?: Timer;

  constructor(
    private readonly folder: Folder,
    private readonly kind: RecordKind<T>,
    private readonly options: RecordOptions,
  ) {
    this.#warn = warnOnce({ warn: options.report });
    this.loaded = kind.isFixed ? this.#reload() : this.#watch().then(this.#reload);
  }

  async put(id: string, data: T): Promise<void> {
    await this.#change(id, (name) => this.folder.write(name, encode(data)));
  }

  async delete(id: string): Promise<void> {
    await this.#change(id, (name) => this.folder.remove(name));
  }

  /**
   * Puts a record, or deletes it for `undefined`, and never rejects. An unchanged record is not
   * written again, and a failed write is retried later.
   * @param options with `orDelete`, a record that cannot be replaced is deleted in the meantime
   */
  async keep(id: string, data: T | undefined, options: { orDelete?: boolean } = {}): Promise<void> {
    const isKnown = this.#isRead && !this.#attempts.has(id);
    if (isKnown && sameJson(data, this.entries.get(id))) return;
    if (await this.#attempt(id, data, 0)) return;
    if (options.orDelete) await this.delete(id).catch(this.options.onError);
  }

  /** Puts a record, or gives false if any window has already done so. It never rejects. */
  claim(id: string, data: T): Promise<boolean> {
    return this.#change(id, (name) => this.folder.write(name, encode(data), true)).catch(
      (error: unknown) => {
        this.options.onError(error);
        return true;
      },
    );
  }

  /** Resolves when the writes that are under way have ended. */
  async dispose(): Promise<void> {
    this.#isDisposed = true;
    this.#watcher?.dispose();
    clearTimeout(this.#readRetry);
    for (const { retry } of this.#attempts.values()) clearTimeout(retry);
    await this.loaded;
    await this.#enqueue(() => undefined);
  }

  async #attempt(id: string, data: T | undefined, failures: number): Promise<boolean> {
    clearTimeout(this.#attempts.get(id)?.retry);
    const attempt: { retry?: Timer } = {};
    const isLatest = () => this.#attempts.get(id) === attempt;
    this.#attempts.set(id, attempt);
    try {
      await (data === undefined ? this.delete(id) : this.put(id, data));
      if (isLatest()) this.#attempts.delete(id);
      return true;
    } catch (error) {
      this.options.onError(error);
      if (this.#isDisposed || !isLatest()) return false;
      const delay = backoff(failures, FIRST_RETRY_MS, LONGEST_RETRY_MS);
      attempt.retry = setTimeout(() => void this.#attempt(id, data, failures + 1), delay);
      return false;
    }
  }

  async #change<Result>(id: string, write: (name: string) => Promise<Result>): Promise<Result> {
    await this.loaded;
    const result = await this.#enqueue(() => {
      const reason = this.#readOnly.get(id);
      if (reason) throw new Error(reason);
      return write(`${id}.json`);
    });
    await this.#reload();
    return result;
  }

  async #readAll(): Promise<void> {
    const entries = new Map<string, T>();
    const readOnly = new Map<string, string>();
    const problems: string[] = [];
    try {
      for (const id of await this.#ids()) {
        const found = await this.#read(`${id}.json`);
        if (found && "data" in found) entries.set(id, found.data);
        else if (found) problems.push(found.problem);
        if (found && "isReadOnly" in found) readOnly.set(id, found.problem);
      }
    } catch (error) {
      return this.#readAgainLater(error);
    }
    this.#isRead = true;
    this.#readFailures = 0;
    this.#warn(problems);
    this.#readOnly = readOnly;
    if (this.#isDisposed || sameEntries(entries, this.entries)) return;
    this.entries = entries;
    this.#changed.fire();
  }

  /** A virus scanner or a backup can hold a file for a while. */
  #readAgainLater(error: unknown): void {
    this.options.onError(error);
    this.#isRead = false;
    clearTimeout(this.#readRetry);
    if (this.#isDisposed || this.#readFailures === MAX_READ_RETRIES) return;
    const delay = backoff(this.#readFailures++, FIRST_RETRY_MS, LONGEST_RETRY_MS);
    this.#readRetry = setTimeout(() => void this.#reload(), delay);
  }

  async #watch(): Promise<void> {
    const watching = this.folder.watch(() => void this.#reload());
    this.#watcher = (await watching.catch(this.options.onError)) ?? undefined;
    if (this.#isDisposed) this.#watcher?.dispose();
  }

  async #ids(): Promise<string[]> {
    if (this.options.only !== undefined) return [this.options.only].flat();
    const names = (await this.folder.list()).filter((name) => name.endsWith(".json"));
    return names.sort().map((name) => name.slice(0, -".json".length));
  }

  async #read(name: string): Promise<Found<T>> {
    const { folder, kind } = this;
    try {
      const read = () => folder.read(name, kind.maxBytes ?? MAX_RECORD_BYTES);
      // A second try gets past a file that was busy for an instant.
      const text = await read().catch(read);
      if (text === undefined) return undefined;
      const json = parseJson(text);
      const { format, data: stored } = isRecord(json) ? json : {};
      if (typeof format === "number" && format > FORMAT) {
        const problem = `${folder.pathOf(name)} is from a newer version, and is left as it is.`;
        return { problem, isReadOnly: true };
      }
      const isValid = format === FORMAT && !nestsDeeperThan(stored, MAX_DEPTH);
      const data = isValid ? kind.read(stored) : undefined;
      if (data !== undefined) return { data };
      const aside = `${name}.corrupt-${Date.now()}`;
      await folder.rename(name, aside);
      return { problem: `A stored record was corrupt. It is now ${folder.pathOf(aside)}.` };
    } catch (error) {
      // Another window has just set it aside.
      if (codeOf(error) === "ENOENT") return undefined;
      if (this.options.only !== undefined) throw error;
      const problem = `${folder.pathOf(name)} cannot be read: ${messageOf(error)}`;
      return { problem, isReadOnly: true };
    }
  }
}

function encode(data: unknown): string {
  return JSON.stringify({ format: FORMAT, data });
}
