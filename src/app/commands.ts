import * as vscode from "vscode";
import { type Extension, type Notices, type FlagServiceAccess, toast } from "../control";
import type { Health } from "../core/health";
import type { ReportOptions } from "./diagnostics/report";
import type { ChoiceWriter } from "./features/choice-writer";
import { saveChoices } from "./features/lab-view";
import { showNotices } from "./notices/show-notices";
import type { SignalboxControl } from "./signalbox-control";
import type { Sidecar } from "./sidecar/sidecar";

interface CommandOptions extends ReportOptions {
  control: SignalboxControl;
  extension: Extension;
  choiceWriter: ChoiceWriter;
  notices: Notices;
  flagService: FlagServiceAccess;
  sidecar: Sidecar;
  output: { show(): void };
}

export function registerCommands(options: CommandOptions): vscode.Disposable {
  const { control, extension, choiceWriter, notices, flagService, sidecar, output } = options;

  async function refreshFlags(): Promise<void> {
    const location = { viewId: "signalbox.flags" };
    await vscode.window.withProgress({ location }, () =>
      Promise.allSettled([flagService.refresh(), sidecar.refreshFlags()]),
    );
    if (control.state === "disabled") notices.showDisabled();
    reportRefresh(control.health);
  }

  async function copyDiagnostics(): Promise<void> {
    const { diagnosticsReport } = await import("./diagnostics/report");
    const report = await diagnosticsReport(options);
    await vscode.env.clipboard.writeText(JSON.stringify(report, undefined, 2));
    toast("info", "Copied the diagnostics. They hold no secret and no email address.");
  }

  // A disabled extension's user needs these the most, so they always run.
  const always = {
    "signalbox.refreshFlags": refreshFlags,
    "signalbox.showNotices": () => showNotices(control, notices, extension.name),
    "signalbox.showLog": () => output.show(),
    "signalbox.copyDiagnostics": copyDiagnostics,
  };
  control.command("signalbox.restartSidecar", () => sidecar.supervisor.restart());
  control.command("signalbox.resetFeatures", () => saveChoices(() => choiceWriter.reset()));
  return vscode.Disposable.from(
    ...Object.entries(always).map(([id, run]) => vscode.commands.registerCommand(id, run)),
  );
}

function reportRefresh({ state, message = "" }: Health): void {
  switch (state) {
    case "streaming":
    case "polling":
      return toast("info", "The flags are up to date.");
    case "not_configured":
      return toast("info", "No flag service is configured.");
    case "off":
      return toast("info", "The setting signalbox.remoteFlags is off.");
    case "remembered":
    case "unreachable":
      return toast("warning", `The flags were not refreshed. ${message}`);
  }
}
