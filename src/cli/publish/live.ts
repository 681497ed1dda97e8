import { statusFault } from "../../platform/fault";
import { type HttpReply, retryAfterOf, sendRequest } from "../../platform/http";
import { withDeadline } from "../../platform/timing";
import { sendFromShell } from "../send";
import { MAX_FILE_BYTES } from "../text-file";

const TIMEOUT_MS = 10_000;

/** Fetches a published file as an install does. 404 gives `undefined`; other failures are `Fault`s. */
export async function fetchLive(url: string): Promise<HttpReply | undefined> {
  const send = sendFromShell(process.env);
  const headers = { "cache-control": "max-age=0" };
  const reply = await withDeadline(TIMEOUT_MS, undefined, (signal) =>
    sendRequest(send, { url, headers, signal }, MAX_FILE_BYTES),
  );
  if (reply.status === 404) return undefined;
  if (reply.status !== 200) throw statusFault(reply.status, retryAfterOf(reply));
  return reply;
}
