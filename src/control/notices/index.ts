import type { Disposable } from "../../core/events";
import type { Log } from "../../core/log";
import type { Storage } from "../../platform/storage";
import type { Extension } from "../extension-info";
import type { Reasons } from "../reasons";
import { NoticeBoard, type Notices } from "./notice-board";

export type { Notices };
export { toast } from "./toast";

interface NoticeOptions {
  reasons: Reasons;
  extension: Extension;
  storage: Storage;
  log: Log;
}

/** Starts everything that release control shows to the user. */
export function startNotices(options: NoticeOptions): Notices & Disposable {
  const { reasons, extension, storage, log } = options;
  return new NoticeBoard(reasons, extension, storage, log);
}
