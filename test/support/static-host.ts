import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { scratchFolder } from "./cleanup";
import { signalbox } from "./command";
import { httpServer } from "./servers";

/** Serves a folder as GitHub Pages does: ETags, gzip, any origin, and no preflight. */
export async function staticHost(folder = scratchFolder()) {
  function serve({ method, url, headers }, response) {
    const send = (status, more, body) => {
      host.statuses.push(status);
      const date = new Date(host.now()).toUTCString();
      response.writeHead(status, { "access-control-allow-origin": "*", date, ...more }).end(body);
    };
    let bytes;
    try {
      bytes = readFileSync(join(folder, url));
    } catch {
      return send(404);
    }
    const etag = `"${createHash("sha256").update(bytes).digest("hex")}"`;
    if (method !== "GET") return send(405);
    if (headers["if-none-match"] === etag) return send(304, { etag });
    const more = { etag, "content-encoding": "gzip", "cache-control": "max-age=600" };
    send(200, more, gzipSync(bytes));
  }
  const host = Object.assign(await httpServer(serve), { folder, statuses: [] });
  return Object.assign(host, {
    /** The host's own clock. */
    now: () => Date.now(),
    polls: () => host.requests.length,
    heal: () => (host.answer = serve),
  });
}

/** A publisher with a key and a static host, who works through the built command. */
export async function publisher() {
  const [host, home] = [await staticHost(), scratchFolder()];
  const run = async (...args) => {
    const { code, stdout, stderr } = await signalbox(args, { cwd: home });
    if (code !== 0) throw new Error(stderr);
    return stdout.trim();
  };
  const publicKey = await run("keygen", "--out", "key.pem");
  const file = join(host.folder, "rules.json");
  return Object.assign(host, {
    publicKey,
    rulesUrl: `${host.url}/rules.json`,
    /** Gives the text that is now served. */
    async publish(flagValues, flags = {}) {
      writeFileSync(join(home, "flags.json"), JSON.stringify({ flagValues, flags }));
      await run("publish", "flags.json", "--out", file, "--key", "key.pem", "--disable-everyone");
      return readFileSync(file, "utf8");
    },
    replace: (text) => writeFileSync(file, text),
  });
}

/** The options of an extension that follows this publisher. */
export function rulesOf({ rulesUrl, publicKey }, options = {}) {
  return { rulesUrl, publicKey, ...options };
}
