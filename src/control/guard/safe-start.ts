import type * as vscode from "vscode";
import { type Runtime, startControl } from "..";
import type { Catalog } from "../../core/definitions";
import { valueAt } from "../../core/json";
import type { Log } from "../../core/log";
import { FIRST_ANSWER_MS } from "../../sources/source";
import type { ReleaseControl, ReleaseControlOptions } from "../api";
import { editorLog } from "../editor-log";
import { type Extension, manifestOf } from "../extension-info";
import type { Notices } from "../notices";
import { createTestControl } from "../test-control";
import { copyWith } from "./copy";
import type { Faults } from "./faults";
import { offlineControl } from "./offline-control";
import { type LastStart, StartHistory } from "./start-history";
import {
  type Configuration,
  usableCatalog,
  withoutMistakes,
  withoutSource,
} from "./usable-options";
import { waitAtMost } from "./wait";

/** How long past `waitMs` a control may take to decide, before the extension starts without it. */
const OVERDUE_MS = 10_000;
/** A timer that is set for much longer than this fires at once. */
const LONGEST_WAIT_MS = 2 ** 30;

/** A control that has been started, with the parts of it that `guard` needs. */
export interface StartedControl {
  control: ReleaseControl<Catalog>;
  extension: Extension;
  notices: Pick<Notices, "showDisabled" | "addToDisabled" | "addToEnabledAgain">;
  log: Log;
  history?: StartHistory;
  /** For `signalbox/testing`. */
  forceState?: (state: "enabled" | "disabled") => void;
}

/**
 * Starts release control, and waits for its first decision. It never rejects: if release control
 * cannot start, the extension gets one that has the catalog's defaults.
 */
export async function startControlSafely(
  context: vscode.ExtensionContext,
  options: ReleaseControlOptions<Catalog>,
  runtimeOf: (context: vscode.ExtensionContext) => Runtime,
  faults: Faults,
): Promise<StartedControl> {
  try {
    return await startAndDecide(context, options, runtimeOf(context), faults);
  } catch (error) {
    faults.report(error);
    const { control } = createTestControl(usableCatalog(options.catalog));
    return offlineControl(context, control, editorLog("Release control"));
  }
}

async function startAndDecide(
  context: vscode.ExtensionContext,
  options: ReleaseControlOptions<Catalog>,
  runtime: Runtime,
  faults: Faults,
): Promise<StartedControl> {
  const manifest = manifestOf(context);
  const history = new StartHistory({
    platform: runtime.platform,
    version: String(manifest.version),
    workspace: context.storageUri?.path ?? "",
    onProblem: faults.report,
  });
  context.subscriptions.push(history);
  const lastStart = await history.lastStart();
  const waitMs = waitAfter(lastStart, options.waitMs ?? valueAt(manifest, "signalbox.waitMs"));

  function start({ inCode, block }: Configuration) {
    const packageJSON = { ...manifest, signalbox: block };
    const extension = copyWith(context.extension, { packageJSON });
    const extras = { waitMs, asksFirst: waitMs > 0 };
    return startControl<Catalog>(copyWith(context, { extension }), inCode, runtime, extras);
  }

  function startDespiteMistakes() {
    const configuration = { inCode: options, block: manifest.signalbox };
    try {
      return start(configuration);
    } catch (error) {
      faults.report(error);
    }
    const usable = withoutMistakes(configuration);
    try {
      return start(usable);
    } catch {
      // The options are sound, but name a source that this entry point does not have.
      return start(withoutSource(usable));
    }
  }

  const { control, extension, notices, log, forceState, problems } = startDespiteMistakes();
  for (const problem of problems) faults.showToAuthor(problem);
  await waitAtMost(waitMs + OVERDUE_MS, control.ready);
  if (control.state === "starting") faults.report("It has not decided in time.");
  history.recordRun();
  return { control, extension, notices, log, history, forceState };
}

/** How long this start waits for the service. `option` is the author's `waitMs`, unchecked. */
function waitAfter(lastStart: LastStart, option: unknown): number {
  const isUsable = typeof option === "number" && option >= 0 && option < LONGEST_WAIT_MS;
  const waitMs = isUsable ? option : FIRST_ANSWER_MS;
  switch (lastStart) {
    case "none":
      return waitMs;
    case "survived":
      return 0;
    case "crashed":
      // Only an answer can end a series of crashes, so a short wait is made longer.
      return Math.max(waitMs, FIRST_ANSWER_MS);
  }
}
