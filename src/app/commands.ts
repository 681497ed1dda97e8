import * as vscode from "vscode";
import type { Connections } from "./connections/connections";
import { diagnosticsReport } from "./diagnostics/report";
import { saveChoices } from "./features/lab-view";
import type { Host } from "../control/host";
import { showNotices } from "./notices/show-notices";
import { toast } from "../control/notices/toast";
import type { Sidecar } from "./sidecar/sidecar";

interface Parts {
  host: Host;
  sidecar: Sidecar;
  connections: Connections;
  output: vscode.OutputChannel;
}

export function registerCommands({ host, sidecar, connections, output }: Parts): void {
  const { source, settings } = host.control.parts;

  async function refreshFlags(): Promise<void> {
    const location = { viewId: "signalbox.flags" };
    await vscode.window.withProgress({ location }, () =>
      Promise.allSettled([source.refresh(), sidecar.refreshFlags()]),
    );
    const { state, last_error } = source.health;
    if (host.control.state === "disabled") host.notices.showDisabled();
    else if (state === "not_configured") toast("info", "No flag service is configured.");
    else if (last_error) toast("warning", `The flags were not refreshed. ${last_error}`);
  }

  async function copyDiagnostics(): Promise<void> {
    const report = await diagnosticsReport(host, sidecar, connections);
    await vscode.env.clipboard.writeText(JSON.stringify(report, undefined, 2));
    toast("info", "Copied the diagnostics. They hold no secret and no email address.");
  }

  // A disabled extension's user needs these the most, so they always run.
  const always = {
    "signalbox.refreshFlags": refreshFlags,
    "signalbox.showNotices": () => showNotices(host),
    "signalbox.showLog": () => output.show(),
    "signalbox.copyDiagnostics": copyDiagnostics,
  };
  for (const [id, run] of Object.entries(always)) {
    host.scope.add(vscode.commands.registerCommand(id, run));
  }
  host.command("signalbox.restartSidecar", () => sidecar.supervisor.restart());
  host.command("signalbox.resetFeatures", () => saveChoices(() => settings.resetChoices()));
}
