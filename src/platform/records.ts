import * as v from "valibot";
import { Emitter, type Event } from "../core/events";

/** Stored values of one kind. Each is saved on its own, so two windows never undo each other. */
export interface Records<T> {
  /** Never rejects. */
  readonly loaded: Promise<void>;
  readonly entries: ReadonlyMap<string, T>;
  /** Fires for this window's changes and for other windows'. */
  readonly onDidChange: Event;
  /** @param id becomes a file name */
  put(id: string, value: T): Promise<void>;
  delete(id: string): Promise<void>;
}

/** For a record whose id says it all. */
export const markSchema = v.object({});

export class MemoryRecords<T> implements Records<T> {
  readonly loaded = Promise.resolve();
  readonly entries = new Map<string, T>();
  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;

  put(id: string, value: T): Promise<void> {
    this.entries.set(id, value);
    return this.loaded.then(() => this.#changed.fire());
  }

  delete(id: string): Promise<void> {
    this.entries.delete(id);
    return this.loaded.then(() => this.#changed.fire());
  }
}
