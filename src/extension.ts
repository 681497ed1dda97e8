import * as vscode from "vscode";
import { version } from "../package.json";
import { registerCommands } from "./app/commands";
import { setUpConnections } from "./app/connections/set-up";
import { showFlagHovers } from "./app/diagnostics/flag-hover";
import { showFlagsView } from "./app/diagnostics/flags-view";
import { CCLOUD_ID_SETTING, readEnvironment, secondProject } from "./app/environment";
import { traceEvaluations } from "./app/features/evaluation-trace";
import { showLabView } from "./app/features/lab-view";
import { offerPreviewFeatures } from "./app/features/preview-offer";
import { showStatusBar } from "./app/notices/status-bar";
import { Sidecar } from "./app/sidecar/sidecar";
import { ActiveFeatureKeys, catalog, connectionGates, type SignalboxCatalog } from "./catalog";
import { type Decisions, startControl } from "./control";
import { hostPlatform } from "./platform/node/host";
import { stamp } from "./stamp";

export function activate(context: vscode.ExtensionContext): Decisions<SignalboxCatalog> {
  const output = vscode.window.createOutputChannel("Signalbox", { log: true });
  const { forced, pollSeconds } = readEnvironment(process.env, output);
  const { ccloudClientSideId: stamped, ...built } = stamp;
  const attributes = { "sidecar.version": version };
  const { control, extension, reasons, choosing, notices, supply, storage, log, ...more } =
    startControl(
      context,
      { ...built, catalog, prefix: "signalbox", attributes, pollSeconds, log: output },
      hostPlatform(context.globalStorageUri),
      { forced, settings: [CCLOUD_ID_SETTING] },
    );

  const ccloud = secondProject([forced.ccloudClientSideId, stamped], supply, more.memoryOf, log);
  const script = context.asAbsolutePath("dist/sidecar.js");
  const sidecar = new Sidecar({ script, supply, reasons, choosing, ccloud, pollSeconds, log });
  const connections = setUpConnections(
    { context, control, notices, storage, sidecar, log },
    connectionGates,
  );

  // Views and commands outlive the kill switch, so that they can explain it.
  context.subscriptions.push(
    registerCommands({
      control,
      extension,
      reasons,
      choosing,
      notices,
      supply,
      sidecar,
      connections,
      output,
    }),
    showFlagsView({ control, extension, reasons, notices, sidecar, problem: supply.problem }),
    showLabView(reasons, choosing),
    output,
  );

  control.whileEnabled((scope) => {
    sidecar.run(scope);
    connections.run(scope);
    if (control.isFeatureActive(ActiveFeatureKeys.FlagHover)) scope.add(showFlagHovers(reasons));
  });
  control.whileEnabled(
    () => showStatusBar(extension.name, notices, sidecar.supervisor),
    "statusBar",
  );
  control.whileEnabled(() => traceEvaluations(reasons, log), "evaluationTrace");
  if (reasons.channel === "preview")
    void control.ready.then(() => offerPreviewFeatures(extension, reasons, storage));
  return more.share();
}
