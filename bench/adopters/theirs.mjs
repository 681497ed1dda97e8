import { initialize } from "launchdarkly-node-client-sdk";

/** The SDK as an author would use it for a live kill switch: its defaults, and streaming. */
export const start = (context, baseUrl) => {
  const device = { kind: "device", key: String(Math.random()) };
  const client = initialize("id", device, {
    ...{ baseUrl, streamUrl: baseUrl, eventsUrl: baseUrl, streaming: true },
    localStoragePath: context.globalStorageUri.fsPath,
  });
  return client.waitForInitialization(5).then(() => client.variation("greeting", "none"));
};
