import { Emitter } from "../../src/core/events";
import { Storage } from "../../src/platform/storage";
import { recordingLog } from "./log";

/** Files in memory, which any number of windows can share, and a fake clock does not hold up. */
export function memoryDisk() {
  const files = new Map();
  const changed = new Emitter();

  function set(path, text) {
    if (disk.failure) throw Object.assign(new Error("Failed."), { code: disk.failure });
    if (text === undefined) files.delete(path);
    else files.set(path, text);
    disk.writes.push(path);
    changed.fire(path);
    return true;
  }

  function folder(kind) {
    const pathOf = (name) => `${kind}/${name}`;
    const isOurs = (path) => path.startsWith(pathOf(""));
    return {
      pathOf,
      list: async () => [...files.keys()].filter(isOurs).map((path) => path.split("/")[1]),
      read: async (name) => files.get(pathOf(name)),
      write: async (name, text, ifAbsent) =>
        !(ifAbsent && files.has(pathOf(name))) && set(pathOf(name), text),
      remove: async (name) => void set(pathOf(name), undefined),
      rename: async (from, to) => set(pathOf(to), files.get(pathOf(from))) && set(pathOf(from)),
      watch: async (onChange) => changed.event((path) => isOurs(path) && onChange()),
    };
  }

  const disk = {
    files,
    folder,
    /** The path of each change. */
    writes: [],
    /** Set it to an error's code, and every write fails. */
    failure: undefined,
    open: (log = recordingLog()) => new Storage({ folder }, log),
    of: (kind) => [...files.keys()].filter((path) => path.startsWith(`${kind}/`)),
  };
  return disk;
}
