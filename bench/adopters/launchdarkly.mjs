import { initialize } from "launchdarkly-node-client-sdk";

/** Uses the SDK as an author would for a live kill switch: with its defaults, and streaming. */
export async function start(context, { baseUrl }) {
  const device = { kind: "device", key: String(Math.random()) };
  const client = initialize("id", device, {
    baseUrl,
    streamUrl: baseUrl,
    eventsUrl: baseUrl,
    streaming: true,
    localStoragePath: context.globalStorageUri.fsPath,
  });
  await client.waitForInitialization(5);
  return client.variation("greeting", "none");
}
