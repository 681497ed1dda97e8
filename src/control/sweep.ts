import type { Platform } from "../platform/platform";
import type { Storage } from "../platform/storage";
import { DAY_MS, rememberedFlags } from "../sources/memory";

/** Ninety days, and the one by which a record's date may be behind. */
const KEEP_MS = 91 * DAY_MS;
/** No write takes this long, so a draft of this age belongs to a process that died. */
const DRAFT_MS = 60_000;

/**
 * Removes what would otherwise pile up: drafts that were never finished, the flags of versions that
 * no longer run, and the marks of notices that are long gone. A kill is never removed.
 * @param liveNotices the identities of the notices in force, if the service has said which they are
 */
export async function sweep(
  platform: Pick<Platform, "folder">,
  storage: Storage,
  liveNotices: readonly string[] | undefined,
): Promise<void> {
  function lifetimeOf(kind: string, name: string): number | undefined {
    if (name.endsWith(".tmp")) return DRAFT_MS;
    const isGone = liveNotices?.every((identity) => `${identity}.json` !== name);
    return kind === "shown" && isGone ? KEEP_MS : undefined;
  }
  async function sweepFolder(kind: string): Promise<void> {
    const folder = platform.folder(kind);
    for (const name of await folder.list()) {
      const lifetime = lifetimeOf(kind, name);
      if (lifetime === undefined) continue;
      if (Date.now() - (await folder.modifiedAt(name)) > lifetime) await folder.remove(name);
    }
  }
  async function sweepVersions(): Promise<void> {
    const records = storage.open({ ...rememberedFlags, isFixed: true });
    await records.loaded;
    for (const [id, { ranAt }] of records.entries) {
      if (Date.now() - ranAt >= KEEP_MS) await records.delete(id);
    }
  }
  const sweepFolders = async () =>
    Promise.allSettled((await platform.folder("").list()).map(sweepFolder));

  // What cannot be removed now is tried again at the next start.
  await Promise.allSettled([sweepFolders(), sweepVersions()]);
}
