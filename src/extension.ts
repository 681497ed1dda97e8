import type * as vscode from "vscode";
import { version } from "../package.json";
import { registerCommands } from "./app/commands";
import { setUpConnections } from "./app/connections/set-up";
import { maySignIn } from "./app/sidecar/account";
import { showFlagHovers } from "./app/diagnostics/flag-hover";
import { showFlagsView } from "./app/diagnostics/flags-view";
import { CCLOUD_ID_SETTING, readEnvironment, secondProject } from "./app/environment";
import { traceEvaluations } from "./app/features/evaluation-trace";
import { showLabView } from "./app/features/lab-view";
import { offerPreviewFeatures } from "./app/features/preview-offer";
import { showStatusBar } from "./app/notices/status-bar";
import { Sidecar } from "./app/sidecar/sidecar";
import { ActiveFeatureKeys, catalog, type SignalboxCatalog } from "./catalog";
import { type Decisions, editorLog, startControl } from "./control";
import { hostPlatform } from "./platform/node/host";
import { sources } from "./sources/all-sources";
import { stamp } from "./stamp";

export function activate(context: vscode.ExtensionContext): Decisions<SignalboxCatalog> {
  const output = editorLog("Signalbox");
  const { forced, pollSeconds } = readEnvironment(process.env, output);
  const { ccloudClientSideId: stamped, ...built } = stamp;
  const attributes = { "sidecar.version": version };
  const options = { ...built, catalog, prefix: "signalbox", attributes, pollSeconds, log: output };
  const platform = hostPlatform(context.globalStorageUri);
  const runtime = { platform, sources };
  const extras = { forced, addressSettings: [CCLOUD_ID_SETTING] };
  const { control, extension, reasons, choosing, notices, supply, storage, log, share } =
    startControl(context, options, runtime, extras);

  const ccloud = secondProject({ forced: forced.ccloudClientSideId, stamped }, supply, log);
  const script = context.asAbsolutePath("dist/sidecar.js");
  const sidecar = new Sidecar({ script, supply, reasons, choosing, ccloud, pollSeconds, log });

  // Views and commands outlive the kill switch, so that they can explain it.
  const { secrets, subscriptions } = context;
  const using = { control, notices, sidecar };
  const connections = setUpConnections({ ...using, secrets, subscriptions }, storage, log);
  subscriptions.push(
    registerCommands({ ...using, extension, reasons, choosing, supply, connections, output }),
    showFlagsView({ ...using, extension, reasons, problem: supply.problem }),
    showLabView(reasons, choosing),
    output,
  );

  control.whileEnabled((scope) =>
    sidecar.run(scope, async () => maySignIn(await connections.all())),
  );
  control.whileEnabled(() => showStatusBar(extension, notices, sidecar.supervisor), "statusBar");
  control.whileEnabled(() => traceEvaluations(reasons, log), "evaluationTrace");
  if (control.isFeatureActive(ActiveFeatureKeys.FlagHover)) {
    control.whileEnabled(() => showFlagHovers(reasons));
  }
  if (reasons.channel === "preview") {
    control.whileEnabled(() => offerPreviewFeatures(extension, reasons, storage));
  }
  return share();
}
