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

function unlessMissing(error: unknown): undefined {
  if (codeOf(error) === "ENOENT") return undefined;
  throw error;
}

export function nodeFolder(path: string): Folder {
  const pathOf = (name: string) => join(path, name);
  return {
    pathOf,
    list: async () => (await fs.readdir(path).catch(unlessMissing)) ?? [],
    modifiedAt: async (name) => (await fs.stat(pathOf(name))).mtimeMs,
    rename: (from, to) => fs.rename(pathOf(from), pathOf(to)),
    remove: (name) => fs.unlink(pathOf(name)).catch(unlessMissing),

    async read(name, maxBytes) {
      try {
        const size = statSync(pathOf(name), { throwIfNoEntry: false })?.size;
        if (size === undefined) return undefined;
        if (size > maxBytes) return "";
        // For a small file this takes the host less time than a trip through the thread pool does.
        if (size <= SMALL_BYTES) return readFileSync(pathOf(name), "utf8");
        return await fs.readFile(pathOf(name), "utf8");
      } catch (error) {
        return unlessMissing(error);
      }
    },

    async write(name, text, ifAbsent) {
      await fs.mkdir(path, { recursive: true });
      const draft = pathOf(`${name}.${randomId()}.tmp`);
      try {
        const file = await fs.open(draft, "wx", 0o600);
        await file
          .writeFile(text)
          .then(() => file.sync())
          .finally(() => file.close());
        if (ifAbsent) return await placeIfAbsent(draft, pathOf(name));
        await fs.rename(draft, pathOf(name));
        return true;
      } finally {
        await fs.unlink(draft).catch(() => undefined);
      }
    },

    watch: (onChange) => watchFolder(path, onChange),
  };
}

async function watchFolder(path: string, onChange: () => void): Promise<Disposable> {
  let watcher: FSWatcher | undefined;
  let isDisposed = false;

  function begin(): void {
    watcher?.close();
    if (isDisposed) return;
    // libuv's watcher aborts the process on a short Windows path, such as `RUNNER~1`.
    watcher = watch(realpathSync.native(path), { persistent: false }, (_, name) => {
      if (name?.endsWith(".json")) onChange();
      // A watch ends if its folder is deleted.
      else if (!name?.includes(".json.")) beginAgain();
    }).on("error", beginAgain);
  }
  function makeAndBegin(): Promise<void> {
    return fs.mkdir(path, { recursive: true }).then(begin);
  }
  function beginAgain(): void {
    if (!isDisposed) void makeAndBegin().then(onChange, onChange);
  }

  try {
    begin();
  } catch {
    await makeAndBegin();
  }
  return {
    dispose() {
      isDisposed = true;
      watcher?.close();
    },
  };
}

/** A link is made whole or not at all, and never over a file. Some file systems have none. */
function placeIfAbsent(draft: string, path: string): Promise<boolean> {
  return fs
    .link(draft, path)
    .catch(() => fs.copyFile(draft, path, fs.constants.COPYFILE_EXCL))
    .then(
      () => true,
      (error: unknown) => {
        if (codeOf(error) === "EEXIST") return false;
        throw error;
      },
    );
}
