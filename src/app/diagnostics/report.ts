import { deviceContext } from "../../core/context";
import { NOTICES } from "../../core/definitions";
import { partNames } from "../../protocol/connection-status";
import type { Connections } from "../connections/connections";
import type { Host } from "../../control/host";
import type { Sidecar } from "../sidecar/sidecar";

/** For a bug report. It names each field that it takes, so no token, email or address slips in. */
export async function diagnosticsReport(host: Host, sidecar: Sidecar, connections: Connections) {
  const { control } = host;
  const { catalog, channel, source } = control.parts;
  await sidecar.updateProjects();
  const { state } = sidecar.supervisor;
  return {
    extension: { version: host.version, channel, state: control.state },
    node: process.versions.node,
    device: deviceContext(await host.device),
    authenticated: control.flags.account !== undefined,
    flagService: { ...source.health, problem: host.service.problem },
    sidecar: {
      state: state.kind,
      cause: state.kind === "failed" ? state.cause : undefined,
      projects: sidecar.projects,
    },
    flags: Object.fromEntries(
      Object.keys(catalog.flags).map((key) => {
        const { value, source } = control.flags.snapshot.get(key) ?? {};
        // A notice is free text, and may have been written for one person.
        return [key, { value: key === NOTICES ? host.notices.all.length : value, source }];
      }),
    ),
    features: Object.fromEntries(control.features.states),
    toggles: Object.keys(catalog.toggles).filter((key) => control.toggles.isFeatureActive(key)),
    connections: connections.all().map(({ type, status }) => ({
      type,
      ...Object.fromEntries(partNames.map((part) => [part, status?.[part]?.state])),
    })),
  };
}
