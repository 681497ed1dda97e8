import { catalog } from "../../src/catalog";
import { Control } from "../../src/control/control";
import { Settings } from "../../src/control/settings/settings";
import { memorySettings } from "../../src/control/settings/settings-store";
import { MemoryRecords } from "../../src/platform/records";
import { defer } from "./cleanup";
import { recordingLog } from "./log";

/** Signalbox's release control over this source, with no editor. */
export function controlOver(
  source,
  { records = new MemoryRecords(), id = "1.0.0", log = recordingLog(), settings, ...parts } = {},
) {
  const control = new Control({
    catalog,
    channel: "release",
    source,
    memory: { records, id },
    settings: new Settings(memorySettings(settings), parts.catalog ?? catalog, log),
    telemetry: {
      isOpen: true,
      onDidChange: () => ({ dispose() {} }),
      send: (...event) => source.record(...event),
    },
    log,
    underTest: false,
    ...parts,
  });
  defer(() => control.dispose());
  return control;
}
