import { adopt, via } from "./adopter";
import { httpServer, reply } from "./servers";

/** A stand-in for LaunchDarkly's Relay Proxy, which behaves as that program's source says. */
export async function relay(flags = { "ide.global.enable": { value: true, version: 7 } }) {
  const streams = [];
  const server = await httpServer(({ method, url }, response) => {
    if (method === "POST") return reply(response, 503, { message: "Event proxy is not enabled" });
    if (url.includes("/evalx/")) {
      return reply(response, ...(server.next.shift() ?? [200, server.flags]));
    }
    response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
    streams.push(response);
    if (!server.isBuffered) server.push("ping");
  });
  return Object.assign(server, {
    flags,
    /** Replies to give before the flags. */
    next: [],
    streams,
    polls: () => server.requests.filter(({ url }) => url.includes("/evalx/")).length,
    push: (name, json) =>
      streams.at(-1).write(`event: ${name}\ndata: ${JSON.stringify(json) ?? ""}\n\n`),
  });
}

/** Answers as OFREP's OpenAPI document says, with whatever `body` is. */
export async function ofrepServer(flags) {
  const server = await httpServer(({ url, headers }, response) => {
    if (url.startsWith("/events")) {
      server.stream = response.writeHead(200, { "content-type": "text/event-stream" });
      return response.flushHeaders();
    }
    const etag = `"${Buffer.from(JSON.stringify(server.body)).toString("hex")}"`;
    if (headers["if-none-match"] === etag) response.writeHead(304).end();
    else reply(response, 200, server.body, { etag });
  });
  const { answer } = server;
  return Object.assign(server, {
    body: { flags },
    polls: () => server.requests.filter(({ method }) => method === "POST").length,
    heal: () => (server.answer = answer),
  });
}

/** The context in the address of one of LaunchDarkly's polls. */
export function contextIn(url) {
  return JSON.parse(Buffer.from(/\/contexts\/([\w-]+)/.exec(url)[1], "base64url").toString());
}

/**
 * LaunchDarkly behind a cache for each window, with no stream. A window's polls fail until `hear`
 * gives it an answer, which it then gets until the next `hear` or `goOffline`.
 */
export async function cachesPerWindow(clock) {
  const caches = new Map();
  const service = await httpServer(({ url }, response) => {
    if (!url.includes("/evalx/")) return reply(response, 404, {});
    const { key } = contextIn(url);
    if (!caches.has(key)) caches.set(key, { polls: 0 });
    const cache = caches.get(key);
    cache.polls++;
    reply(response, cache.flags ? 200 : 503, cache.flags ?? {});
  });

  return async function open(editorOptions = {}, options = {}) {
    const known = caches.size;
    const window = adopt(via(service, { pollSeconds: 5, waitMs: 0, ...options }), editorOptions);
    await clock.until(() => caches.size > known);
    const cache = [...caches.values()][known];
    const poll = () => clock.poll({ polls: () => cache.polls });
    function hear(version, values) {
      const entries = Object.entries(values).map(([key, value]) => [key, { value, version }]);
      cache.flags = Object.fromEntries(entries);
      return poll();
    }
    function goOffline() {
      cache.flags = undefined;
      return poll();
    }
    return { ...window, hear, goOffline };
  };
}
