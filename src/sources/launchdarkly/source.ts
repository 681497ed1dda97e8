import { type Ask, pollValues } from "../poll-values";
import { noEvents, type Source, type SourceOptions } from "../source";
import { StreamFollower } from "../stream";
import { EmbeddedClient, sdkHeaders } from "./embedded";
import { requestFlags } from "./protocol";

/** LaunchDarkly or a Relay Proxy. In an editor, the device's flags go through LaunchDarkly's SDK. */
export function open(options: SourceOptions): Source {
  const { service, send, editor } = options;
  const clientSideId = service.clientSideId ?? "";
  const client = editor && new EmbeddedClient(clientSideId, options);
  const headers = client && sdkHeaders;

  const ask: Ask = async (context, signal) => {
    const request = requestFlags(send, { clientSideId, service, context, signal, headers });
    return client && context.kind === "device" ? client.put(await request) : request;
  };
  const scheduler = pollValues(options, ask);
  const stream = client && new StreamFollower(options, scheduler, client);
  return {
    follow: (signal) => (stream ? stream.follow(signal) : scheduler.run(signal)),
    refresh: () => scheduler.pollNow(),
    events: client ?? noEvents,
  };
}
