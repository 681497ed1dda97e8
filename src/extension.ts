import * as vscode from "vscode";
import { version } from "../package.json";
import { ActiveFeatureKeys, catalog, connectionGates, type SignalboxCatalog } from "./catalog";
import { messageOf } from "./core/log";
import type { Decisions } from "./control/api";
import { registerCommands } from "./app/commands";
import { setUpConnections } from "./app/connections/set-up";
import { showFlagsView } from "./app/diagnostics/flags-view";
import { traceEvaluations } from "./app/features/evaluation-trace";
import { showLabView } from "./app/features/lab-view";
import { offerPreviewFeatures } from "./app/features/preview-offer";
import { showFlagHovers } from "./app/diagnostics/flag-hover";
import { Host } from "./control/host";
import { showStatusBar } from "./app/notices/status-bar";
import { forcedByEnvironment } from "./app/environment";
import { Sidecar } from "./app/sidecar/sidecar";
import { stamp } from "./stamp";

export function activate(context: vscode.ExtensionContext): Decisions<SignalboxCatalog> {
  const output = vscode.window.createOutputChannel("Signalbox", { log: true });
  const host = new Host(context, {
    ...stamp,
    catalog,
    prefix: "signalbox",
    forced: forcedByEnvironment(process.env, output),
    sidecarVersion: version,
    log: output,
  });
  const { control } = host;
  const sidecar = new Sidecar(host);
  const connections = setUpConnections(host, sidecar, connectionGates);

  // Views and commands outlive the kill switch, so that they can explain it.
  registerCommands({ host, sidecar, connections, output });
  host.scope.add(
    output,
    showFlagsView("signalbox.flags", host, sidecar),
    showLabView("signalbox.lab", control),
  );

  control.whileEnabled((scope) => {
    sidecar.run(scope);
    connections.run(scope);
    scope.add(showStatusBar(host, sidecar.supervisor), traceEvaluations(control));
    if (control.toggles.isFeatureActive(ActiveFeatureKeys.FlagHover)) {
      scope.add(showFlagHovers(control.flags));
    }
  });
  offerPreviewFeatures(host).catch((error: unknown) => host.log.warn(messageOf(error)));
  return control.decisions;
}
