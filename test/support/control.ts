import { catalog as signalboxCatalog } from "../../src/catalog";
import { Control } from "../../src/control/control";
import { decisionsOf, lifecycleOf } from "../../src/control/members";
import { Settings } from "../../src/control/settings/settings";
import { memorySettings } from "../../src/control/settings/settings-store";
import { Emitter } from "../../src/core/events";
import { defer } from "./cleanup";
import { recordingLog } from "./log";

const device = { key: "key~?>é", bucket: 0, os: {} };

/**
 * Signalbox's release control over this source, with no editor. With no `storage` it has started
 * on return; with one, when `started` resolves.
 */
export function controlOver(source, options = {}) {
  const { catalog = signalboxCatalog, log = recordingLog(), storage, id = "1.0.0", send } = options;
  const store = memorySettings(options.settings);
  const settings = new Settings(store, catalog, log);
  const control = new (options.Control ?? Control)({
    ...{ channel: "release", host: "LaunchDarkly.com", ...options, catalog, settings, log },
    consent: { isGiven: true, onDidChange: new Emitter().event },
    stored: storage && { storage, id },
  });
  defer(() => void control.dispose());
  const start = (opened) => control.start(opened, { ...device, ...options.device }, send);
  const started = storage
    ? Promise.all([source, control.loaded]).then(([opened]) => start(opened))
    : start(source);
  const record = (...event) => control.follower.source.record?.(...event);
  const api = Object.assign(
    decisionsOf(control, catalog, { log, send: record, isUnderTest: false, isLenient: true }),
    lifecycleOf(control, catalog),
  );
  return { control, api, settings, store, log, started };
}
