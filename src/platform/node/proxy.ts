import { Agent } from "node:http";
import type { RequestOptions } from "node:https";
import { isLoopback } from "../../core/service";
import { Fault } from "../fault";
import type { Send } from "../platform";
import { dialByDefault, sendBy } from "./send";
import { lazySystemTrust } from "./trust";

type Environment = Record<string, string | undefined>;

/**
 * The proxy for a URL, chosen as the extension host chooses it, so that both processes take the same
 * way out: either variable serves both schemes, a `NO_PROXY` entry covers its subdomains, and
 * loopback is always direct.
 */
export function proxyFor(url: URL, env: Environment): string | undefined {
  const read = (name: string) => env[name.toLowerCase()]?.trim() || env[name]?.trim() || undefined;
  const [own, other] =
    url.protocol === "https:" ? ["HTTPS_PROXY", "HTTP_PROXY"] : ["HTTP_PROXY", "HTTPS_PROXY"];
  const proxy = read(own) ?? read(other);
  const exempt = read("NO_PROXY")?.split(/[\s,]+/) ?? [];
  if (!proxy || isLoopback(url.hostname) || exempt.some((entry) => covers(entry, url))) {
    return undefined;
  }
  return proxy.includes("://") ? proxy : `http://${proxy}`;
}

function covers(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const [, domain, port] = /^\*?\.?(.+?)(?::(\d+))?$/.exec(entry.toLowerCase()) ?? [];
  const actualPort = url.port || (url.protocol === "https:" ? "443" : "80");
  return !!domain && `.${url.hostname}`.endsWith(`.${domain}`) && (!port || port === actualPort);
}

/** For a process of our own, which gets neither proxy nor system certificates from VS Code. */
export function sendByEnvironment(env: Environment, systemTrust = lazySystemTrust()): Send {
  // Not the global agent, which Node may point at a proxy.
  const direct = new Agent();

  return sendBy(async (url, given, body) => {
    const secure = url.protocol === "https:";
    const options = secure ? await systemTrust(given) : given;
    const proxy = proxyFor(url, env);
    if (!proxy) return dialByDefault(url, { ...options, agent: !secure && direct }, body);

    // A proxy that will not open a tunnel answers in the server's place, and is not the server.
    let tunnel = 200;
    const agent = await proxyAgent(proxy, secure, options);
    agent.on("proxyConnect", ({ statusCode }: { statusCode: number }) => (tunnel = statusCode));
    const response = await dialByDefault(url, { ...options, agent }, body);
    if (tunnel !== 401 && tunnel !== 403) return response;
    throw new Fault(`The proxy does not allow this address (HTTP ${tunnel}).`, "lasting");
  });
}

/** One agent a request, with its signal: otherwise a proxy that hangs would keep the socket. */
async function proxyAgent(proxy: string, secure: boolean, { signal, ca }: RequestOptions) {
  if (!/^https?:/i.test(proxy) || !URL.canParse(proxy)) {
    throw new Fault("The proxy's address is not an http or https URL.", "lasting");
  }
  return secure
    ? new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { signal, ca })
    : new (await import("http-proxy-agent")).HttpProxyAgent(proxy, { signal });
}
