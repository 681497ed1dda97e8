import { once } from "node:events";
import { writeFileSync } from "node:fs";
import http from "node:http";
import net from "node:net";
import { join } from "node:path";
import { createProxy } from "proxy";
import { scratchFolder } from "./cleanup";
import { listen } from "./servers";
import { basic } from "./stand-ins";

/** No resolver knows this name. Only the proxy does, so whatever arrives went through it. */
export const HIDDEN_HOST = "flags.signalbox.invalid";

export const behindProxy = (url) => url.replace("127.0.0.1", HIDDEN_HOST);

/** A script that teaches the process which loads it that the names under `signalbox.invalid` are loopback. */
export function resolveHiddenHost() {
  const path = join(scratchFolder(), "hosts.cjs");
  writeFileSync(
    path,
    `const dns = require("node:dns");
    const { lookup } = dns;
    const isHidden = (name) => /[.]signalbox[.]invalid[.]?$/.test(name);
    dns.lookup = (name, ...rest) => lookup(isHidden(name) ? "127.0.0.1" : name, ...rest);`,
  );
  return path;
}

/** A real forward proxy that wants credentials. `targets` has all that it was asked for. */
export async function startProxy() {
  const targets = [];
  const server = http.createServer();
  for (const event of ["request", "connect"]) {
    server.on(event, (request) => {
      targets.push(request.url);
      request.isOurs = request.url.includes(HIDDEN_HOST);
      request.url = request.url.replace(HIDDEN_HOST, "127.0.0.1");
    });
  }
  createProxy(server).authenticate = ({ headers, isOurs }) =>
    isOurs && headers["proxy-authorization"] === basic("user", "proxy p@ss");
  const { address } = await listen(server);
  return { targets, address, url: `http://user:proxy%20p%40ss@${address}` };
}

/** A SOCKS 5 proxy (RFC 1928 and 1929) that wants credentials, and reaches only the hidden host. */
export async function startSocksProxy() {
  const targets = [];
  async function serve(client) {
    const read = async () => (await once(client, "data"))[0];
    await read();
    client.write(Buffer.of(5, 2));
    if (!(await read()).includes("socks-secret")) return client.end(Buffer.of(1, 1));
    client.write(Buffer.of(1, 0));
    const request = await read();
    const host = request.toString("latin1", 5, request.length - 2);
    targets.push(host);
    const answer = (code) => Buffer.of(5, code, 0, 1, 0, 0, 0, 0, 0, 0);
    if (host !== HIDDEN_HOST) return client.end(answer(4));
    const server = net.connect(request.readUInt16BE(request.length - 2), "127.0.0.1");
    await once(server, "connect");
    server.on("error", () => client.destroy());
    client.on("close", () => server.destroy());
    client.write(answer(0));
    client.pipe(server).pipe(client);
  }
  const server = net.createServer((client) => serve(client).catch(() => client.destroy()));
  const { address } = await listen(server);
  return { targets, address, url: `socks5://user:socks-secret@${address}` };
}
