import assert from "node:assert/strict";
import { adopt, patient, via } from "../../support/adopter";
import { scratchFolder } from "../../support/cleanup";
import { flagService } from "../../support/flag-service";
import { eventually } from "../../support/wait";

export const TURNED_OFF = "Its publisher has turned this version off.";

export function disabling(...notices) {
  return { "ide.global.enable": false, "ide.global.notices": notices };
}

/** One install of an extension. `open` starts a window of it, at any version. */
export async function install(flagValues) {
  const service = await flagService(flagValues);
  const storage = scratchFolder();
  function open(version = "1.0.0", options = {}) {
    const manifest = { version, ...options.manifest };
    return adopt(via(service, patient), { ...options, storage, manifest });
  }
  return { service, open };
}

/** Waits for a toast with these words, and gives the last. */
export function toastOf(window, words) {
  return eventually(() => {
    const found = window.toasts.findLast(({ text }) => text.includes(words));
    assert.ok(found, `"${words}" is not in: ${window.told().join("\n")}`);
    return found;
  });
}
