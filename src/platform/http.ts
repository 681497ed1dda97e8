import { Fault, statusFault, toFault } from "./fault";
import type { HttpRequest, HttpResponse, Send } from "./platform";

export interface HttpReply extends Omit<HttpResponse, "read"> {
  text: string;
}

/** Reads a body to its end, or gives `undefined` as soon as it passes `maxBytes`. */
export async function readText(
  body: Pick<HttpResponse, "read">,
  maxBytes: number,
): Promise<string | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    await body.read((bytes) => {
      size += bytes.length;
      if (size > maxBytes) throw new RangeError();
      chunks.push(bytes);
    });
  } catch (error) {
    if (size > maxBytes) return undefined;
    throw error;
  }
  // Most bodies are one chunk, and a decoder that never streams is much quicker to start.
  const decoder = new TextDecoder();
  return chunks
    .map((bytes, at) => decoder.decode(bytes, { stream: at < chunks.length - 1 }))
    .join("");
}

/** Rejects only with a `Fault`. Any status is a reply. */
export async function sendRequest(
  send: Send,
  request: HttpRequest,
  maxBytes: number,
): Promise<HttpReply> {
  try {
    const response = await send(request);
    const fits = !(Number(response.header("content-length")) > maxBytes);
    const text = fits ? await readText(response, maxBytes) : undefined;
    if (text !== undefined) return { ...response, text };
    throw new Fault(`The reply is larger than ${maxBytes / 2 ** 20} MiB.`, "lasting");
  } catch (error) {
    throw toFault(error);
  }
}

export function textIfOk(reply: HttpReply): string {
  if (reply.status !== 200) throw statusFault(reply.status, reply.header("retry-after"));
  return reply.text;
}
