import type { Context } from "../../core/context";
import { Emitter } from "../../core/events";
import { fnv1a } from "../../core/hash";
import { isRecord } from "../../core/json";
import { messageOf } from "../../core/log";
import { createQueue } from "../../platform/queues";
import type { Service } from "../../core/service";
import { Fault } from "../../platform/fault";
import { sendRequest, textIfOk } from "../../platform/http";
import type { RecordKind } from "../../platform/records";
import { MAX_REPLY_BYTES, type News, type Source, type Surroundings } from "../source";
import { evaluateRules } from "./evaluate";
import { readRulesFile, type RulesFile } from "./file";

const MINUTE = 60_000;

/** The file as it was served, so that its signature can be checked again. */
interface Copy {
  text: string;
  fetchedAt: number;
  etag?: string;
  lastModified?: string;
}

const copies: RecordKind<Copy> = {
  name: "rules",
  maxBytes: 3 * MAX_REPLY_BYTES,
  read(data) {
    const { text, fetchedAt, etag, lastModified } = isRecord(data) ? data : {};
    if (typeof text !== "string" || typeof fetchedAt !== "number") return undefined;
    const header = (value: unknown) =>
      typeof value === "string" && /^[ -~]+$/.test(value) ? value : undefined;
    return { text, fetchedAt, etag: header(etag), lastModified: header(lastModified) };
  },
};

/** One static file, evaluated here. Every window and version shares the newest copy. */
export async function open(
  url: string,
  { publicKeys = [] }: Service,
  { send, log, storage }: Surroundings,
): Promise<Source> {
  const id = fnv1a(url);
  const records = storage?.open(copies, { only: id });
  const news = new Emitter<News>();
  const inTurn = createQueue();
  let held: { copy: Copy; file: RulesFile } | undefined;

  async function takeStored(): Promise<void> {
    const copy = records?.entries.get(id);
    if (!copy || copy.text === held?.copy.text) return;
    const file = await readRulesFile(copy.text, publicKeys).catch((error: unknown) => {
      log.warn(`The stored rules file is not used. ${messageOf(error)}`);
    });
    if (file && (!held || file.sequence > held.file.sequence)) {
      held = { copy, file };
      news.fire({ kind: "rules", isServed: true });
    } else if (file && held && file.sequence < held.file.sequence) {
      // Two windows wrote at once, and the older file came last.
      void records?.keep(id, held.copy);
    }
  }

  async function takeServed(copy: Copy): Promise<void> {
    if (copy.text === held?.copy.text) return void (held.copy = copy);
    const file = await readRulesFile(copy.text, publicKeys);
    if (held && file.sequence < held.file.sequence) {
      throw new Fault(
        "The rules file has an earlier sequence than one that was accepted. A cache may be stale. To roll back, publish again.",
        "lasting",
      );
    }
    held = { copy, file };
    void records?.keep(id, copy);
  }

  await records?.loaded;
  await takeStored();
  const watching = records?.onDidChange(() => void inTurn(takeStored));
  const clock = setInterval(() => {
    if (held?.copy.text.includes('now"')) news.fire({ kind: "rules" });
  }, MINUTE);

  return {
    periodMs: 5 * MINUTE,
    // A sequence never starts again.
    staleForMs: Infinity,
    onNews: news.event,
    fetchedAt: () => held?.copy.fetchedAt,
    evaluate: (context) => held && evaluateRules(held.file, withNow(context)),

    async poll(_, signal) {
      const { etag, lastModified } = held?.copy ?? {};
      const headers: Record<string, string> = etag
        ? { "if-none-match": etag }
        : { ...(lastModified && { "if-modified-since": lastModified }) };
      const reply = await sendRequest(send, { url, headers, signal }, MAX_REPLY_BYTES);
      if (reply.status === 304 && held) return undefined;
      if ([401, 403, 404].includes(reply.status)) {
        const cure = "Check rulesUrl, and that the file is published and public";
        throw new Fault(`HTTP ${reply.status}: no rules file is served. ${cure}.`, "lasting");
      }
      const modified = reply.header("last-modified");
      const copy = {
        text: textIfOk(reply),
        fetchedAt: Date.now(),
        etag: reply.header("etag"),
        // A date counts whole seconds, and would hide another publication within this one.
        lastModified: modified === reply.header("date") ? undefined : modified,
      };
      await inTurn(() => takeServed(copy));
      return undefined;
    },

    dispose() {
      clearInterval(clock);
      watching?.dispose();
    },
  };
}

function withNow(context: Context): Context {
  const now = Date.now();
  const { device } = context;
  return isRecord(device) ? { ...context, device: { ...device, now } } : { ...context, now };
}
