import { randomBytes } from "node:crypto";
import { version } from "../../package.json";
import type { ConnectionGates } from "../catalog";
import type { Catalog } from "../core/definitions";
import { anyOf } from "../core/events";
import { randomId } from "../core/hash";
import type { Log } from "../core/log";
import { describeSystem } from "../platform/node/operating-system";
import { sendByEnvironment } from "../platform/node/proxy";
import { lazySystemTrust } from "../platform/node/trust";
import { stamp } from "../stamp";
import type { Configuration } from "./configuration";
import { partsOf } from "./connections/checks/parts";
import { Connections } from "./connections/connections";
import { connectionHandlers, connectionList } from "./connections/handlers";
import { preferenceHandlers } from "./connections/preferences";
import { FeatureService, featureHandlers } from "./features/feature-service";
import { FlagService } from "./flags/flag-service";
import { flagHandlers } from "./flags/handlers";
import { EventHub } from "./http/event-hub";
import { listen } from "./http/server";

interface Parts {
  catalog: Catalog;
  connectionGates: ConnectionGates;
  configuration: Configuration;
  log: Log;
}

export async function startSidecar({ catalog, connectionGates, configuration, log }: Parts) {
  let preferredRoots: readonly string[] = [];
  const addedRoots = () => preferredRoots;
  const systemTrust = lazySystemTrust(addedRoots);
  const send = sendByEnvironment(configuration.env, systemTrust);
  const { service, ccloudClientSideId } = configuration;
  const flags = new FlagService({
    ...{ catalog, log, periodMs: configuration.pollMs },
    services: {
      ide: service,
      ccloud: { clientSideId: ccloudClientSideId, baseUrl: service.baseUrl },
    },
    device: {
      ...configuration.device,
      key: configuration.device.key ?? randomId(),
      bucket: configuration.device.bucket ?? Math.floor(Math.random() * 100),
      os: describeSystem(),
      attributes: { "sidecar.version": version },
    },
  });
  const features = new FeatureService(catalog, configuration.channel ?? stamp.channel, flags);

  const connections = new Connections({
    log,
    partsOf: (spec) => partsOf(spec, { send, systemTrust, addedRoots, ...configuration }),
    pausedBecause(type) {
      const gate = connectionGates[type];
      if (gate && !features.isEnabled(gate)) return `The feature ${gate} is off.`;
      if (type !== "CCLOUD") return undefined;
      // A pause that is already published must stop the very first check too.
      if (!flags.isSettled) return "Waiting for the publisher's flags.";
      const paused = flags.snapshot.get("ide.ccloud.enable")?.value === false;
      return paused ? "The publisher has paused all Confluent Cloud traffic." : undefined;
    },
  });
  anyOf(flags.onDidChange, features.onDidChange)(() => connections.applyPauses());
  connections.onDidChangeAccount((account) => flags.setAccount(account));

  const events = new EventHub({
    flags: { onDidChange: flags.onDidChange, body: () => flags.report() },
    features: { onDidChange: features.onDidChange, body: () => features.list() },
    connections: { onDidChange: connections.onDidChange, body: () => connectionList(connections) },
  });
  const health = () => ({ status: "UP", checks: [] });
  const token = randomBytes(32).toString("hex");
  const server = await listen(token, log, {
    health,
    overallHealth: health,
    readiness: health,
    startUp: health,
    version: () => ({ version }),
    events: ({ response }) => flags.whenSettled(() => events.subscribe(response)),
    ...flagHandlers(flags),
    ...featureHandlers(features, flags),
    ...preferenceHandlers((roots) => (preferredRoots = roots)),
    ...connectionHandlers({ connections, features, flags, connectionGates }),
  });
  connections.origin = server.url;
  // After the caller has announced the address: the first poll then overlaps the editor's connecting.
  setImmediate(() => flags.start(send));

  return {
    url: server.url,
    token,
    dispose: () => [flags, connections, events, server].forEach((part) => part.dispose()),
  };
}
