import { loadBundled } from "./bundled";
import { controlOver } from "./control";
import { memoryDisk } from "./disk";
import { recordingLog } from "./log";

/** Release control over a real source, as it ships. */
export async function following(service, { timing, disk = memoryDisk(), ...options } = {}) {
  const { Control, dialByDefault, openSource, sendBy } =
    await loadBundled("test/support/shipped.ts");
  const [log, send] = [recordingLog(), sendBy(dialByDefault)];
  const storage = disk.open(log);
  const window = controlOver(openSource(service, { send, log, storage }), {
    ...{ Control, log, send, storage, ...options },
    timing: { silenceMs: 60_000, firstRetryMs: 20, longestRetryMs: 100, ...timing },
  });
  await window.started;
  const close = () => Promise.all([window.control.dispose(), storage.dispose()]);
  return { ...window, client: window.control.follower, disk, close };
}

export function embeddedClient(baseUrl, timing = {}, options = {}) {
  return following({ clientSideId: "ide", baseUrl }, { timing, ...options });
}
