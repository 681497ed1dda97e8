import { Fault, parseRetryAfter, statusFault, toFault } from "./fault";
import type { HttpRequest, HttpResponse, Send } from "./platform";

export interface HttpReply extends Omit<HttpResponse, "read"> {
  text: string;
}

/** Reads a body to its end, or gives `undefined` as soon as it passes `maxBytes`. */
export async function readText(
  body: Pick<HttpResponse, "read">,
  maxBytes: number,
): Promise<string | undefined> {
  const decoder = new TextDecoder();
  let text = "";
  let size = 0;
  try {
    await body.read((bytes) => {
      size += bytes.length;
      if (size > maxBytes) throw new RangeError();
      text += decoder.decode(bytes, { stream: true });
    });
  } catch (error) {
    if (size > maxBytes) return undefined;
    throw error;
  }
  return text + decoder.decode();
}

/** Rejects only with a `Fault`. Any status is a reply. */
export async function sendRequest(
  send: Send,
  request: HttpRequest,
  maxBytes: number,
): Promise<HttpReply> {
  try {
    const response = await send(request);
    const isTooLarge = Number(response.header("content-length")) > maxBytes;
    const text = isTooLarge ? undefined : await readText(response, maxBytes);
    if (text !== undefined) return { ...response, text };
    throw new Fault(`The reply is larger than ${maxBytes / 2 ** 20} MiB.`, "lasting");
  } catch (error) {
    throw toFault(error);
  }
}

export function textIfOk(reply: HttpReply): string {
  if (reply.status !== 200) throw statusFault(reply.status, retryAfterOf(reply));
  return reply.text;
}

/** A date is compared with the server's own time, since this machine's clock may be wrong. */
export function retryAfterOf(reply: Pick<HttpResponse, "header">): number {
  const now = Date.parse(reply.header("date") ?? "") || Date.now();
  return parseRetryAfter(reply.header("retry-after"), now);
}
