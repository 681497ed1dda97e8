import { Agent } from "node:http";
import type { RequestOptions } from "node:https";
import { isRecord } from "../../core/json";
import { messageOf } from "../../core/log";
import { Fault, proxyError, tunnelFault } from "../fault";
import type { Send } from "../platform";
import { type Environment, isProxyUrl, proxyFor } from "./proxy-choice";
import { nodeTransport, createSend } from "./send";
import { lazySystemTrust, serverNameOf } from "./trust";

/** For a process of our own, which gets neither proxy nor system certificates from VS Code. */
export function sendByEnvironment(env: Environment, systemTrust = lazySystemTrust()): Send {
  // Not the global agent, which Node may point at a proxy.
  const direct = new Agent();

  return createSend(async (url, given, body) => {
    const secure = url.protocol === "https:";
    const options = secure ? await systemTrust(withServerName(url, given)) : given;
    const proxy = proxyFor(url, env);
    if (!proxy) return nodeTransport(url, { ...options, agent: !secure && direct }, body);

    // A proxy that will not open a tunnel answers in the server's place.
    let tunnelStatus: number | undefined;
    const agent = await proxyAgent(proxy, secure, options);
    agent.on("proxyConnect", ({ statusCode }: { statusCode: number }) => {
      tunnelStatus = statusCode;
    });
    const response = await nodeTransport(url, { ...options, agent }, body).catch(
      (error: unknown) => {
        const mayBeServer = tunnelStatus === 200 || /^socks/i.test(proxy);
        throw socksFault(error) ?? (mayBeServer ? error : proxyError(error));
      },
    );
    if (tunnelStatus === undefined || tunnelStatus === 200) return response;
    throw tunnelFault(tunnelStatus);
  });
}

/** Node would send a name that ends in a dot as it stands, and a Java server refuses that. */
function withServerName({ hostname }: URL, options: RequestOptions): RequestOptions {
  return hostname.endsWith(".") ? { ...options, servername: serverNameOf(hostname) } : options;
}

/** One agent a request, with its signal: otherwise a proxy that hangs would keep the socket. */
async function proxyAgent(proxy: string, secure: boolean, { signal, ca }: RequestOptions) {
  if (!isProxyUrl(proxy) || !URL.canParse(proxy)) {
    throw new Fault("The proxy's address is not an http, https or socks URL.", "lasting");
  }
  if (/^socks/i.test(proxy)) {
    // As in the extension host, it is always the proxy that looks up the server's name.
    const address = proxy.replace(/^socks4:/i, "socks4a:").replace(/^socks5:/i, "socks5h:");
    return new (await import("socks-proxy-agent")).SocksProxyAgent(address);
  }
  return secure
    ? new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { signal, ca })
    : new (await import("http-proxy-agent")).HttpProxyAgent(proxy, { signal });
}

/** An error of the `socks` package has no code. It is known by the options that it carries. */
function socksFault(error: unknown): Fault | undefined {
  if (!isRecord(error) || !isRecord(error.options) || !error.options.proxy) return undefined;
  return /authentication/i.test(messageOf(error))
    ? new Fault("The SOCKS proxy wants valid credentials.", "lasting")
    : new Fault(
        "The SOCKS proxy could not be reached, or could not reach the server.",
        "transient",
      );
}
