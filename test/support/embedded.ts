import { loadBundled } from "./bundled";
import { defer } from "./cleanup";
import { controlOver } from "./control";
import { recordingLog } from "./log";

/** Release control over the real embedded client. */
export async function embeddedClient(baseUrl, timing = {}, options = {}) {
  const { LaunchDarklyClient, dialByDefault, sendBy } =
    await loadBundled("test/support/shipped.ts");
  const log = recordingLog();
  const client = new LaunchDarklyClient({
    clientSideId: "ide",
    baseUrl,
    context: Promise.resolve({ kind: "device", key: "key~?>é", anonymous: true }),
    send: sendBy(dialByDefault),
    log,
    timing: {
      periodMs: 60_000,
      timeoutMs: 10_000,
      silenceMs: 60_000,
      firstRetryMs: 20,
      longestRetryMs: 100,
      ...timing,
    },
  });
  defer(() => client.dispose());
  const control = controlOver(client, { log, ...options });
  return { client, control, api: control.decisions, log };
}
