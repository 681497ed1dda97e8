import * as vscode from "vscode";
import { type Choosing, type Extension, type Notices, type Supply, toast } from "../control";
import { isLive } from "../core/health";
import type { ReportNeeds } from "./diagnostics/report";
import { saveChoices } from "./features/lab-view";
import { showNotices } from "./notices/show-notices";
import type { SignalboxControl } from "./signalbox-control";
import type { Sidecar } from "./sidecar/sidecar";

interface Needs extends ReportNeeds {
  control: SignalboxControl;
  extension: Extension;
  choosing: Pick<Choosing, "resetChoices">;
  notices: Notices;
  supply: Supply;
  sidecar: Sidecar;
  output: { show(): void };
}

export function registerCommands(needs: Needs): vscode.Disposable {
  const { control, extension, choosing, notices, supply, sidecar, output } = needs;

  async function refreshFlags(): Promise<void> {
    const location = { viewId: "signalbox.flags" };
    await vscode.window.withProgress({ location }, () =>
      Promise.allSettled([supply.refresh(), sidecar.refreshFlags()]),
    );
    const { health } = control;
    if (control.state === "disabled") notices.showDisabled();
    else if (health.state === "not_configured") toast("info", "No flag service is configured.");
    else if (health.state === "off") toast("info", "The setting signalbox.remoteFlags is off.");
    else if (!isLive(health))
      toast("warning", `The flags were not refreshed. ${health.message ?? ""}`);
  }

  async function copyDiagnostics(): Promise<void> {
    const { diagnosticsReport } = await import("./diagnostics/report");
    const report = await diagnosticsReport(needs);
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
  control.command("signalbox.resetFeatures", () => saveChoices(() => choosing.resetChoices()));
  return vscode.Disposable.from(
    ...Object.entries(always).map(([id, run]) => vscode.commands.registerCommand(id, run)),
  );
}
