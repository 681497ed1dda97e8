import { isRecord } from "../core/json";
import { type Log, messageOf } from "../core/log";
import { codeOf } from "./fault";
import type { Platform } from "./platform";
import { type RecordKind, type RecordOptions, Records } from "./records";

const causes: [code: RegExp, cause: string][] = [
  [/ENOTDIR|EEXIST/, "a file is in the way of that folder"],
  [/EISDIR/, "a folder is in the way of a file"],
  [/EACCES|EPERM|NoPermissions/, "permission is denied"],
  [/ENOSPC|EDQUOT/, "the disk is full"],
  [/EROFS/, "the disk is read-only"],
];

function causeOf(error: unknown): string {
  const code = codeOf(error) ?? "";
  const isWatch =
    (isRecord(error) && error.syscall === "watch") || /watcher/.test(messageOf(error));
  if (isWatch && /ENOSPC|EMFILE/.test(code)) {
    return "the system's limit on file watchers has been reached (on Linux, raise fs.inotify.max_user_watches and max_user_instances)";
  }
  return causes.find(([pattern]) => pattern.test(code))?.[1] ?? messageOf(error);
}

/** One extension's stored records. If they cannot be kept, it says so once, and the rest goes on. */
export class Storage {
  readonly #opened: Pick<Records<unknown>, "dispose">[] = [];
  #hasWarned = false;
  #isDisposed = false;

  constructor(
    private readonly platform: Pick<Platform, "folder">,
    private readonly log: Log,
  ) {}

  open<T>(kind: RecordKind<T>, options: Partial<Omit<RecordOptions, "onError">> = {}) {
    const folder = this.platform.folder(kind.name);
    const records = new Records(folder, kind, {
      report: this.log.warn,
      onError: (error) => this.#warnOnce(folder.pathOf(""), error),
      ...options,
    });
    this.#opened.push(records);
    if (this.#isDisposed) void records.dispose();
    return records;
  }

  /** Resolves when the writes that are under way have ended. */
  async dispose(): Promise<void> {
    this.#isDisposed = true;
    await Promise.all(this.#opened.map((records) => records.dispose()));
  }

  #warnOnce(place: string, error: unknown): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const cause = causeOf(error);
    this.log.warn(
      `${place} cannot be used: ${cause.replace(/\.$/, "")}. This window runs on what it has, and may not remember it.`,
    );
  }
}
