import { Emitter, type Event } from "../../core/events";

/** Where settings are kept. Keys have no prefix, and a manifest's default is never a value. */
export interface SettingsStore {
  /** `workspace` is there only in a trusted workspace. */
  read(key: string): { user?: unknown; workspace?: unknown };
  /** Writes the user's settings. `undefined` removes the key. */
  write(key: string, value: unknown): PromiseLike<void>;
  readonly onDidChange: Event;
}

/** The user's settings, in memory. */
export interface MemorySettings extends SettingsStore {
  write(key: string, value: unknown): Promise<void>;
}

export function memorySettings(initial: Record<string, unknown> = {}): MemorySettings {
  const values = new Map(Object.entries(initial));
  const changed = new Emitter();
  return {
    onDidChange: changed.event,
    read: (key) => ({ user: values.get(key) }),
    write(key, value) {
      values.set(key, value);
      changed.fire();
      return Promise.resolve();
    },
  };
}
