import type * as vscode from "vscode";
import { version } from "../package.json";
import { registerCommands } from "./app/commands";
import { setUpConnections } from "./app/connections/set-up";
import { showFlagHovers } from "./app/diagnostics/flag-hover";
import { showFlagsView } from "./app/diagnostics/flags-view";
import { CCLOUD_ID_SETTING, readEnvironment, secondProject } from "./app/environment";
import { ChoiceWriter } from "./app/features/choice-writer";
import { traceEvaluations } from "./app/features/evaluation-trace";
import { showLabView } from "./app/features/lab-view";
import { offerPreviewFeatures } from "./app/features/preview-offer";
import { showStatusBar } from "./app/notices/status-bar";
import { maySignIn } from "./app/sidecar/account";
import { Sidecar } from "./app/sidecar/sidecar";
import { ActiveFeatureKeys, catalog, type SignalboxCatalog } from "./catalog";
import { type Decisions, editorLog, startControl } from "./control";
import { hostPlatform } from "./platform/node/host";
import { sources } from "./sources/all-sources";
import { stamp } from "./stamp";

export function activate(context: vscode.ExtensionContext): Decisions<SignalboxCatalog> {
  // Release control, as any adopter starts it.
  const output = editorLog("Signalbox");
  const { forced, pollSeconds } = readEnvironment(process.env, output);
  const { ccloudClientSideId: stamped, ...built } = stamp;
  const attributes = { "sidecar.version": version };
  const options = { ...built, catalog, prefix: "signalbox", attributes, pollSeconds, log: output };
  const runtime = { platform: hostPlatform(context.globalStorageUri), sources };
  const extras = { forced, addressSettings: [CCLOUD_ID_SETTING] };
  const parts = startControl(context, options, runtime, extras);
  const { control, extension, reasons, userChoices, notices, flagService, storage, log } = parts;

  const ccloud = secondProject({ forced: forced.ccloudClientSideId, stamped }, flagService, log);
  const script = context.asAbsolutePath("dist/sidecar.js");
  const sidecar = new Sidecar({
    script,
    flagService,
    reasons,
    userChoices,
    ccloud,
    pollSeconds,
    log,
  });

  // Views and commands outlive the kill switch, so that they can explain it.
  const { secrets, subscriptions } = context;
  const choiceWriter = new ChoiceWriter(userChoices.store, catalog);
  const shared = { control, notices, sidecar };
  const connections = setUpConnections({ ...shared, secrets, subscriptions }, storage, log);
  subscriptions.push(
    registerCommands({
      ...shared,
      extension,
      reasons,
      choiceWriter,
      flagService,
      connections,
      output,
    }),
    showFlagsView({ ...shared, extension, reasons, problem: flagService.problem }),
    showLabView(reasons, userChoices, choiceWriter),
    output,
  );

  // These run only while the extension is enabled.
  const mayHaveUser = async () => maySignIn(await connections.all());
  control.whileEnabled((scope) => sidecar.run(scope, mayHaveUser));
  control.whileEnabled(() => showStatusBar(extension, notices, sidecar.supervisor), "statusBar");
  control.whileEnabled(() => traceEvaluations(reasons, log), "evaluationTrace");
  if (control.isFeatureActive(ActiveFeatureKeys.FlagHover)) {
    control.whileEnabled(() => showFlagHovers(reasons));
  }
  if (reasons.channel === "preview") {
    control.whileEnabled(() => offerPreviewFeatures(extension, reasons, storage));
  }
  return parts.share();
}
