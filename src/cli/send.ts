import { sendByEnvironment } from "../platform/node/proxy";
import type { Environment } from "../platform/node/proxy-choice";
import type { Send } from "../platform/platform";

/**
 * Rewrites the proxy variables as VS Code would need them. Shell tools read more than it does: a
 * proxy of its own for plain http, and `*.example.com` or spaces in `NO_PROXY`.
 */
export function fromShell(env: Environment, scheme: "http" | "https"): Environment {
  const exempt = [env.no_proxy, env.NO_PROXY].find(Boolean)?.split(/[\s,]+/) ?? [];
  const no_proxy = exempt.map((entry) => entry.replace(/^\*\./, ".")).join(",");
  const httpProxy = scheme === "http" && [env.http_proxy, env.HTTP_PROXY].find(Boolean);
  return httpProxy ? { ...env, no_proxy, https_proxy: httpProxy } : { ...env, no_proxy };
}

/** Makes the command's requests. */
export function sendFromShell(env: Environment): Send {
  const sendHttps = sendByEnvironment(fromShell(env, "https"));
  const sendHttp = sendByEnvironment(fromShell(env, "http"));
  return (request) => (/^https:/i.test(request.url) ? sendHttps(request) : sendHttp(request));
}
