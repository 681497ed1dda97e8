import type { Rules } from "../../core/answers";
import { fnv1a } from "../../core/hash";
import { isRecord, isTime } from "../../core/json";
import { messageOf } from "../../core/log";
import { createQueue } from "../../platform/queues";
import type { RecordKind } from "../../platform/records";
import type { Storage } from "../../platform/storage";
import { MAX_REPLY_BYTES } from "../request";
import type { SourceOptions } from "../source";
import { readRules } from "./file";

/** The file is kept as it was served, so that its signature can be checked again. */
type StoredRules = Pick<Rules, "text" | "fetchedAt" | "hostTime" | "fetchedBy">;

const storedRules: RecordKind<StoredRules> = {
  name: "rules",
  maxBytes: 3 * MAX_REPLY_BYTES,
  read(data) {
    const { text, fetchedAt, hostTime, fetchedBy } = isRecord(data) ? data : {};
    if (typeof text !== "string" || !isTime(fetchedAt)) return undefined;
    return {
      text,
      fetchedAt,
      hostTime: isTime(hostTime) ? hostTime : undefined,
      fetchedBy: typeof fetchedBy === "string" ? fetchedBy : undefined,
    };
  },
};

/**
 * Stores each new file, and dispatches those that other windows store. It resolves when the copy
 * that was there has been dispatched.
 */
export async function shareRules(storage: Storage, { service, store, log }: SourceOptions) {
  const { rulesUrl = "", publicKeys = [] } = service;
  const id = fnv1a(rulesUrl);
  const records = storage.open(storedRules, { only: id });
  const enqueue = createQueue();
  const openedAt = Date.now();

  async function dispatchCopy(): Promise<void> {
    const copy = records.entries.get(id);
    if (!copy || copy.text === store.state.rules?.text) return;
    try {
      const rules = { ...(await readRules(copy.text, publicKeys)), ...copy };
      // An old copy can turn up late too, if its file was busy at the start.
      const isNew = copy.fetchedAt >= openedAt && copy.fetchedAt <= Date.now();
      store.dispatch({ kind: "rules", rules, from: isNew ? "window" : "storage" });
    } catch (error) {
      log.warn(`The stored rules file is not used. ${messageOf(error)}`);
    }
  }

  store.onEffect((effect) => {
    if (effect.kind !== "storeRules") return;
    const { text, fetchedAt, hostTime, fetchedBy } = effect.rules;
    const copy = { text, fetchedAt, hostTime, fetchedBy };
    void records.keep(id, copy, { orDelete: effect.isLifting });
  });
  await records.loaded;
  records.onDidChange(() => void enqueue(dispatchCopy));
  await enqueue(dispatchCopy);
}
