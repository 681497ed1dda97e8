import { isLoopback } from "../../core/service";

export type Environment = Record<string, string | undefined>;

/** The proxy that the environment names. The extension host uses the same one for every scheme. */
export function proxyIn(env: Environment): string | undefined {
  const names = ["https_proxy", "HTTPS_PROXY", "http_proxy", "HTTP_PROXY"];
  return names.map((name) => env[name]?.trim()).find(Boolean);
}

/** Whether the extension host would use this address. It passes over any other in silence. */
export function isProxyUrl(address: string): boolean {
  return /^(https?|socks(4a?|5h?)?):\/\//i.test(address);
}

/**
 * The proxy for a URL, chosen as the extension host chooses it, so that both processes take the same
 * way out. Loopback is always direct.
 */
export function proxyFor(url: URL, env: Environment): string | undefined {
  const proxy = proxyIn(env);
  const exempt = [env.no_proxy, env.NO_PROXY].find(Boolean)?.split(",") ?? [];
  if (!proxy || isLoopback(url.hostname) || exempt.some((entry) => covers(entry, url))) {
    return undefined;
  }
  return proxy.includes("://") ? proxy : `http://${proxy}`;
}

/** An entry covers its subdomains. A star means every host, and only where it stands alone. */
function covers(entry: string, url: URL): boolean {
  if (entry.trim() === "*") return true;
  const [domain, port] = entry.trim().toLowerCase().replace(/^\./, "").split(":");
  const actualPort = url.port || (url.protocol === "https:" ? "443" : "80");
  return !!domain && `.${url.hostname}`.endsWith(`.${domain}`) && (!port || port === actualPort);
}
