import { Fault } from "../fault";
import type { Send } from "../platform";

function failed(): never {
  // A browser tells no more than that it failed.
  throw new Fault("The host is unreachable, or does not allow other origins (CORS).", "transient");
}

export const sendByFetch: Send = async (request) => {
  const { url, method = "GET", headers = {}, body, signal } = request;
  // These would need a preflight, which static hosts do not answer. The browser revalidates instead.
  const { "if-none-match": _, "if-modified-since": __, ...plain } = headers;
  const options = {
    method,
    headers: method === "GET" ? plain : headers,
    body,
    signal,
    cache: request.cache === "reload" ? "reload" : "no-cache",
  };
  const response = await fetch(url, { ...options, credentials: "omit" }).catch(failed);
  if (response.redirected && url.startsWith("https:") && !response.url.startsWith("https:")) {
    throw new Fault("Redirected to an invalid or less secure address.", "lasting");
  }
  return {
    status: response.status,
    header: (name) => response.headers.get(name) ?? undefined,
    async read(onChunk) {
      const reader = (response.body as ReadableStream<Uint8Array> | null)?.getReader();
      while (reader) {
        const { value } = await reader.read().catch(() => {
          throw new Fault("The connection was cut off.", "transient");
        });
        if (!value) return;
        onChunk(value);
      }
    },
  };
};
