import { randomUUID } from "node:crypto";
import { type FSWatcher, watch } from "node:fs";
import { mkdir, open, readdir, readFile, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import * as v from "valibot";
import { Emitter } from "../../core/events";
import { parseJson, sameEntries } from "../../core/json";
import { messageOf, warnOnce } from "../../core/log";
import { coalesce, createQueue } from "../../core/queues";
import { codeOf } from "../fault";
import type { Records } from "../records";

const FORMAT = 1;
const MAX_RECORD_BYTES = 1024 * 1024;

const envelopeSchema = v.looseObject({ format: v.pipe(v.number(), v.minValue(1)) });

/** A folder with one `{"format": 1, "data": …}` file a record, watched for other windows' changes. */
export class FileRecords<T> implements Records<T> {
  entries: ReadonlyMap<string, T> = new Map();
  readonly loaded: Promise<void>;

  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #inTurn = createQueue();
  readonly #reload = coalesce(() => this.#inTurn(() => this.#readAll()));
  readonly #warn: (problems: string[]) => void;
  /** Records that this version cannot read and must not destroy, with the reason. */
  #untouchable = new Map<string, string>();
  #watcher?: FSWatcher;
  #disposed = false;

  constructor(
    private readonly folder: string,
    private readonly schema: v.GenericSchema<unknown, T>,
    report: (problem: string) => void,
  ) {
    this.#warn = warnOnce({ warn: report });
    this.loaded = this.#reload();
  }

  put(id: string, data: T): Promise<void> {
    return this.#change(id, async (path) => {
      await mkdir(this.folder, { recursive: true });
      const draft = `${path}.${randomUUID()}.tmp`;
      try {
        const file = await open(draft, "wx", 0o600);
        await file
          .writeFile(JSON.stringify({ format: FORMAT, data }, undefined, 2))
          .then(() => file.sync())
          .finally(() => file.close());
        await rename(draft, path);
      } finally {
        await rm(draft, { force: true });
      }
    });
  }

  delete(id: string): Promise<void> {
    return this.#change(id, (path) => rm(path, { force: true }));
  }

  dispose(): void {
    this.#disposed = true;
    this.#watcher?.close();
  }

  async #change(id: string, write: (path: string) => Promise<void>): Promise<void> {
    await this.loaded;
    await this.#inTurn(() => {
      const reason = this.#untouchable.get(id);
      if (reason) throw new Error(reason);
      return write(this.#pathOf(id));
    });
    await this.#reload();
  }

  #pathOf(id: string): string {
    return join(this.folder, `${id}.json`);
  }

  async #readAll(): Promise<void> {
    const entries = new Map<string, T>();
    const untouchable = new Map<string, string>();
    const problems: string[] = [];
    try {
      for (const name of (await this.#list(problems)).filter((name) => name.endsWith(".json"))) {
        const id = name.slice(0, -".json".length);
        const found = await this.#read(this.#pathOf(id));
        if (found && "data" in found) entries.set(id, found.data);
        else if (found) problems.push(found.problem);
        if (found && "intact" in found) untouchable.set(id, found.problem);
      }
    } catch (error) {
      this.#warn([`${this.folder} cannot be read: ${messageOf(error)}`]);
      return;
    }
    this.#warn(problems);
    this.#untouchable = untouchable;
    if (this.#disposed || sameEntries(entries, this.entries)) return;
    this.entries = entries;
    this.#changed.fire();
  }

  async #list(problems: string[]): Promise<string[]> {
    await mkdir(this.folder, { recursive: true });
    // Watched afresh each time: a watch ends, unannounced, if its folder is deleted.
    this.#watcher?.close();
    try {
      if (!this.#disposed) {
        const reload = () => void this.#reload();
        this.#watcher = watch(this.folder, { persistent: false }, reload).on("error", reload);
      }
    } catch (error) {
      problems.push(`Other windows' changes will need a reload: ${messageOf(error)}`);
    }
    return (await readdir(this.folder)).sort();
  }

  async #read(path: string): Promise<{ data: T } | { problem: string; intact?: true } | undefined> {
    try {
      const fits = (await stat(path)).size <= MAX_RECORD_BYTES;
      const json = fits ? parseJson(await readFile(path, "utf8")) : undefined;
      const envelope = v.is(envelopeSchema, json) ? json : undefined;
      if (envelope && envelope.format > FORMAT) {
        return { problem: `${path} is from a newer version, and is left as it is.`, intact: true };
      }
      const result = v.safeParse(this.schema, envelope?.data);
      if (result.success) return { data: result.output };
      const aside = `${path}.corrupt-${Date.now()}`;
      await rename(path, aside);
      return { problem: `A stored record was corrupt. It is now ${aside}.` };
    } catch (error) {
      // Another window has just deleted it, or set it aside.
      if (codeOf(error) === "ENOENT") return undefined;
      return { problem: `${path} cannot be read: ${messageOf(error)}`, intact: true };
    }
  }
}
