import { catalog } from "../../catalog";
import type { Extension, Notices, Reasons, FlagServiceAccess } from "../../control";
import { deviceContext } from "../../core/context";
import { NOTICES } from "../../core/definitions";
import { partNames } from "../../protocol/connection-status";
import { projectHealth } from "../../protocol/project-health";
import type { KnownConnection } from "../connections/connections";
import type { Sidecar } from "../sidecar/sidecar";
import { activeToggles, type SignalboxControl } from "../signalbox-control";

export interface ReportOptions {
  control: Pick<SignalboxControl, "isFeatureActive">;
  extension: Pick<Extension, "version">;
  reasons: Reasons;
  notices: Pick<Notices, "all">;
  flagService: Pick<FlagServiceAccess, "device" | "service" | "problem">;
  sidecar: Pick<Sidecar, "supervisor" | "projects" | "updateProjects">;
  connections: { all(): Promise<KnownConnection[]> };
}

/** For a bug report. It names each field that it takes, so no token, email or address slips in. */
export async function diagnosticsReport(options: ReportOptions) {
  const { extension, reasons, notices, flagService, sidecar, connections } = options;
  const device = deviceContext(await flagService.device);
  await sidecar.updateProjects();
  const { state } = sidecar.supervisor;

  function describeFlag(key: string) {
    const { value, source } = reasons.flags.get(key) ?? {};
    return {
      // A notice is free text, and may have been written for one person.
      value: key === NOTICES ? notices.all.length : value,
      source: source === "remote" ? "editor" : source,
    };
  }

  return {
    extension: { version: extension.version, channel: reasons.channel, state: reasons.state },
    node: process.versions.node,
    // The key that a rules file is evaluated with never leaves its install.
    device: flagService.service.rulesUrl ? { ...device, key: undefined } : device,
    authenticated: reasons.user !== undefined,
    flagService: {
      ...projectHealth(reasons.health),
      health: reasons.health.state,
      problem: flagService.problem,
    },
    sidecar: {
      state: state.kind,
      cause: state.kind === "failed" ? state.cause : undefined,
      projects: sidecar.projects,
    },
    flags: Object.fromEntries(Object.keys(catalog.flags).map((key) => [key, describeFlag(key)])),
    features: Object.fromEntries(reasons.features),
    toggles: activeToggles(options.control),
    connections: (await connections.all()).map(({ type, status }) => ({
      type,
      ...Object.fromEntries(partNames.map((part) => [part, status?.[part]?.state])),
    })),
  };
}
