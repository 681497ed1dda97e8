import { writeFileSync } from "node:fs";
import http from "node:http";
import { join } from "node:path";
import { createProxy } from "proxy";
import { scratchFolder } from "./cleanup";
import { listen } from "./servers";
import { basic } from "./stand-ins";

/** No resolver knows this name. Only the proxy does, so whatever arrives went through it. */
export const HIDDEN_HOST = "flags.signalbox.invalid";

export const behindProxy = (url) => url.replace("127.0.0.1", HIDDEN_HOST);

/** A script that teaches the process which loads it where the hidden host is. */
export function resolveHiddenHost() {
  const path = join(scratchFolder(), "hosts.cjs");
  writeFileSync(
    path,
    `const dns = require("node:dns");
    const { lookup } = dns;
    dns.lookup = (name, ...rest) => lookup(name === "${HIDDEN_HOST}" ? "127.0.0.1" : name, ...rest);`,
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
