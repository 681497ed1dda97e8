import {
  type FSWatcher,
  promises as fs,
  readFileSync,
  realpathSync,
  statSync,
  watch,
} from "node:fs";
import { join } from "node:path";
import type { Disposable } from "../../core/events";
import { randomId } from "../../core/hash";
import { codeOf } from "../fault";
import type { Folder } from "../platform";

const SMALL_BYTES = 64 * 1024;

function ignoreMissing(error: unknown): undefined {
  if (codeOf(error) === "ENOENT") return undefined;
  throw error;
}

export function nodeFolder(path: string): Folder {
  const pathOf = (name: string) => join(path, name);
  return {
    pathOf,
    list: async () => (await fs.readdir(path).catch(ignoreMissing)) ?? [],
    modifiedAt: async (name) => (await fs.stat(pathOf(name))).mtimeMs,
    rename: (from, to) => fs.rename(pathOf(from), pathOf(to)),
    remove: (name) => fs.unlink(pathOf(name)).catch(ignoreMissing),

    async read(name, maxBytes) {
      try {
        const size = statSync(pathOf(name), { throwIfNoEntry: false })?.size;
        if (size === undefined) return undefined;
        if (size > maxBytes) return "";
        // For a small file this takes the host less time than a trip through the thread pool does.
        if (size <= SMALL_BYTES) return readFileSync(pathOf(name), "utf8");
        return await fs.readFile(pathOf(name), "utf8");
      } catch (error) {
        return ignoreMissing(error);
      }
    },

    async write(name, text, ifAbsent) {
      await fs.mkdir(path, { recursive: true });
      const temporary = pathOf(`${name}.${randomId()}.tmp`);
      try {
        const file = await fs.open(temporary, "wx", 0o600);
        await file
          .writeFile(text)
          .then(() => file.sync())
          .finally(() => file.close());
        if (ifAbsent) return await linkIfAbsent(temporary, pathOf(name));
        await fs.rename(temporary, pathOf(name));
        return true;
      } finally {
        await fs.unlink(temporary).catch(() => undefined);
      }
    },

    watch: (onChange) => watchFolder(path, onChange),
  };
}

async function watchFolder(path: string, onChange: () => void): Promise<Disposable> {
  let watcher: FSWatcher | undefined;
  let isDisposed = false;

  function start(): void {
    watcher?.close();
    if (isDisposed) return;
    // libuv's watcher aborts the process on a short Windows path, such as `RUNNER~1`.
    watcher = watch(realpathSync.native(path), { persistent: false }, (_, name) => {
      if (name?.endsWith(".json")) onChange();
      // A watch ends if its folder is deleted.
      else if (!name?.includes(".json.")) restart();
    }).on("error", restart);
  }
  function createAndStart(): Promise<void> {
    return fs.mkdir(path, { recursive: true }).then(start);
  }
  function restart(): void {
    if (!isDisposed) void createAndStart().then(onChange, onChange);
  }

  try {
    start();
  } catch {
    await createAndStart();
  }
  return {
    dispose() {
      isDisposed = true;
      watcher?.close();
    },
  };
}

/** A hard link is atomic, and never replaces a file. A file system without links gets a copy. */
function linkIfAbsent(temporary: string, path: string): Promise<boolean> {
  return fs
    .link(temporary, path)
    .catch(() => fs.copyFile(temporary, path, fs.constants.COPYFILE_EXCL))
    .then(
      () => true,
      (error: unknown) => {
        if (codeOf(error) === "EEXIST") return false;
        throw error;
      },
    );
}
