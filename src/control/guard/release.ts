import * as vscode from "vscode";
import { type Runtime, startControl } from "..";
import type { Catalog } from "../../core/definitions";
import { valueAt } from "../../core/json";
import { type Log, messageOf, stackOf } from "../../core/log";
import type { ReleaseControl, ReleaseControlOptions } from "../api";
import { editorLog } from "../editor-log";
import { describeExtension, type Extension, manifestOf } from "../extension-info";
import { type Notices, toast } from "../notices";
import { createTestControl } from "../test-control";
import { copyWith } from "./copy";
import { type LastStart, StartHistory } from "./start-history";
import {
  type Configuration,
  usableCatalog,
  withoutMistakes,
  withoutSource,
} from "./usable-options";
import { waitAtMost } from "./wait";

const DEFAULT_WAIT_MS = 2_000;
/** How long past `waitMs` a control may take to decide, before the extension starts without it. */
const OVERDUE_MS = 10_000;

type Options = ReleaseControlOptions<Catalog>;

/** Release control, as far as a guarded extension's lifecycle needs it. */
export interface Release {
  control: ReleaseControl<Catalog>;
  extension: Extension;
  notices: Pick<Notices, "showDisabled" | "addToDisabled" | "addToEnabledAgain">;
  log: Log;
  /** Logs a fault of Signalbox's own, and shows it in a development host. */
  reportFault: (error: unknown) => void;
  history?: StartHistory;
  /** For `signalbox/testing`. */
  forceState?: (state: "enabled" | "disabled") => void;
}

/** Starts release control, and waits for its first decision. Whatever is wrong, it gives a control. */
export async function startRelease(
  context: vscode.ExtensionContext,
  options: Options,
  runtimeOf: (context: vscode.ExtensionContext) => Runtime,
): Promise<Release> {
  // A fault may come before there is a log to put it in.
  const earlyFaults: unknown[] = [];
  let reportFault: Release["reportFault"] = (error) => earlyFaults.push(error);
  let release: Release;
  try {
    release = await startWithHistory(context, options, runtimeOf(context), (error) =>
      reportFault(error),
    );
  } catch (error) {
    reportFault(error);
    const { control } = createTestControl(usableCatalog(options.catalog));
    const log = editorLog("Release control");
    release = releaseWithoutService(context, control, log);
  }
  reportFault = release.reportFault;
  earlyFaults.forEach(reportFault);
  return release;
}

async function startWithHistory(
  context: vscode.ExtensionContext,
  options: Options,
  runtime: Runtime,
  reportFault: (error: unknown) => void,
): Promise<Release> {
  const manifest = manifestOf(context);
  const workspace = context.storageUri?.path ?? "";
  const history = new StartHistory(
    runtime.platform,
    String(manifest.version),
    workspace,
    reportFault,
  );
  context.subscriptions.push(history);
  const lastStart = await history.lastStart();
  const { asksFirst, waitMs } = waitAfter(
    lastStart,
    options.waitMs ?? valueAt(manifest, "signalbox.waitMs"),
  );

  function start({ inCode, block }: Configuration) {
    const packageJSON = { ...manifest, signalbox: block };
    const extension = copyWith(context.extension, { packageJSON });
    const withWait = lastStart === "crashed" ? { ...inCode, waitMs } : inCode;
    return startControl<Catalog>(copyWith(context, { extension }), withWait, runtime, {
      asksFirst,
    });
  }

  function startDespiteMistakes() {
    const configuration = { inCode: options, block: manifest.signalbox };
    try {
      return start(configuration);
    } catch (error) {
      reportFault(error);
    }
    const usable = withoutMistakes(configuration);
    try {
      return start(usable);
    } catch {
      return start(withoutSource(usable));
    }
  }

  const { control, extension, notices, log, forceState } = startDespiteMistakes();
  await waitAtMost(waitMs + OVERDUE_MS, control.ready);
  if (control.state === "starting") reportFault("It has not decided, so the extension starts.");
  history.recordRun();
  return {
    control,
    extension,
    notices,
    log,
    history,
    forceState,
    reportFault: faultReporter(context, log),
  };
}

/** After a crash the service is the only way out, so a short `waitMs` is made longer. */
function waitAfter(lastStart: LastStart, wanted: unknown) {
  const isUsable = typeof wanted === "number" && wanted >= 0 && wanted < 2 ** 30;
  const waitMs = isUsable ? wanted : DEFAULT_WAIT_MS;
  switch (lastStart) {
    case "none":
      return { asksFirst: waitMs > 0, waitMs };
    case "survived":
      return { asksFirst: false, waitMs: 0 };
    case "crashed":
      return { asksFirst: true, waitMs: Math.max(waitMs, DEFAULT_WAIT_MS) };
  }
}

function faultReporter(context: vscode.ExtensionContext, log: Log) {
  return (error: unknown) => {
    log.error(`Release control has a fault, and the extension goes on. ${stackOf(error)}`);
    try {
      if (context.extensionMode !== vscode.ExtensionMode.Development) return;
      toast("error", `Signalbox, in ${context.extension.id}: ${messageOf(error)}`);
    } catch {
      // A test's mock of `vscode` may have neither modes nor notifications.
    }
  };
}

/** Wraps a control that has no part in the editor: a test's, or the catalog's defaults after a fault. */
export function releaseWithoutService(
  context: vscode.ExtensionContext,
  control: Omit<ReleaseControl<Catalog>, "command">,
  log: Log,
): Release {
  // A test's context may have no extension.
  const { extension: own = { id: "", packageJSON: {} } } = context as Partial<typeof context>;
  const described = copyWith(context, { extension: own as typeof context.extension });
  const extension = describeExtension(described, "This extension");
  const showDisabled = () => toast("error", `${extension.name} ${extension.version} is disabled.`);
  const command: ReleaseControl<Catalog>["command"] = (id, run, feature) => {
    const guarded = (...args: unknown[]) => {
      if (control.state === "disabled") return showDisabled();
      return !feature || control.isEnabled(feature) ? run(...args) : undefined;
    };
    context.subscriptions.push(vscode.commands.registerCommand(id, guarded));
  };
  return {
    control: Object.assign(control, { command }),
    extension,
    notices: { showDisabled, addToDisabled: () => undefined, addToEnabledAgain: () => undefined },
    log,
    reportFault: faultReporter(context, log),
  };
}
