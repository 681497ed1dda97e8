import type { Context } from "../../core/context";
import type { Service } from "../../core/service";
import { sendRequest } from "../../platform/http";
import { MAX_REPLY_BYTES, type Source, type Surroundings } from "../source";
import { EmbeddedClient, sdkHeaders } from "./embedded";
import { encodeContext, evaluationsIn, serviceUrls } from "./protocol";

/** LaunchDarkly or a Relay Proxy: plain polls, which in an editor feed the embedded client. */
export function open(id: string, service: Service, surroundings: Surroundings): Source {
  const { send, storage, withReasons } = surroundings;
  const urls = serviceUrls(service);
  const query = withReasons ? "?withReasons=true" : "";

  async function poll(context: Context, signal: AbortSignal) {
    const url = `${urls.baseUrl}/sdk/evalx/${id}/contexts/${encodeContext(context)}${query}`;
    const headers = storage && sdkHeaders;
    return evaluationsIn(await sendRequest(send, { url, headers, signal }, MAX_REPLY_BYTES));
  }
  return storage ? new EmbeddedClient({ id, urls, send, poll }) : { poll };
}
