import { version } from "../../package.json";
import type { ConnectionGates } from "../catalog";
import type { Catalog } from "../core/definitions";
import { Emitter } from "../core/events";
import { randomId } from "../core/hash";
import type { Log } from "../core/log";
import { describeSystem } from "../platform/node/operating-system";
import { sendByEnvironment } from "../platform/node/proxy";
import { lazySystemTrust } from "../platform/node/trust";
import type { Operation } from "../protocol/routes";
import { stamp } from "../stamp";
import type { Configuration } from "./configuration";
import type { Connections } from "./connections/connections";
import { connectionList } from "./connections/list";
import { FeatureService, featureHandlers } from "./features/feature-service";
import { FlagService } from "./flags/flag-service";
import { flagHandlers } from "./flags/handlers";
import { EventHub } from "./http/event-hub";
import { type Call, type Handlers, listen } from "./http/server";
import { createToken } from "./http/token";

interface SidecarOptions {
  catalog: Catalog;
  connectionGates: ConnectionGates;
  configuration: Configuration;
  log: Log;
}

export async function startSidecar(options: SidecarOptions) {
  const { catalog, connectionGates, configuration, log } = options;
  let preferredRoots: readonly string[] = [];
  const addedRoots = () => preferredRoots;
  const systemTrust = lazySystemTrust(addedRoots);
  const send = sendByEnvironment(configuration.env, systemTrust);
  const { service, ccloudClientSideId } = configuration;
  const channel = configuration.channel ?? stamp.channel;
  const flags = new FlagService({
    catalog,
    log,
    periodMs: configuration.pollMs,
    services: {
      ide: service,
      ccloud: { clientSideId: ccloudClientSideId, baseUrl: service.baseUrl },
    },
    device: {
      ...configuration.device,
      key: configuration.device.key ?? randomId(),
      bucket: configuration.device.bucket ?? Math.floor(Math.random() * 100),
      os: describeSystem(),
      channel,
      attributes: { "sidecar.version": version },
    },
  });
  const features = new FeatureService(catalog, channel, flags);

  let connections: Connections | undefined;
  let loading: Promise<Handlers> | undefined;
  const connectionsChanged = new Emitter();
  async function loadConnections(): Promise<Handlers> {
    const { startConnections } = await import("./connections/start");
    const started = startConnections({
      flags,
      features,
      connectionGates,
      log,
      network: { send, systemTrust, addedRoots, ...configuration },
      trust(roots) {
        preferredRoots = roots;
      },
    });
    connections = started.connections;
    connections.origin = server.url;
    connections.onDidChange(() => connectionsChanged.fire());
    return Object.assign(handlers, started.handlers);
  }

  const events: EventHub = new EventHub({
    flags: { onDidChange: flags.onDidChange, body: () => flags.report() },
    features: { onDidChange: features.onDidChange, body: () => features.list() },
    connections: {
      onDidChange: connectionsChanged.event,
      body: () => connectionList(server.url, connections?.all() ?? []),
    },
  });
  const health = () => ({ status: "UP", checks: [] });
  const handlers = {
    health,
    overallHealth: health,
    readiness: health,
    startUp: health,
    version: () => ({ version }),
    events: ({ response }: Call) => flags.whenSettled(() => events.subscribe(response)),
    ...flagHandlers(flags),
    ...featureHandlers(features, flags),
  };
  function handle(operation: Operation, call: Call): unknown {
    const handler = (handlers as Partial<Handlers>)[operation];
    if (handler) return handler(call);
    loading ??= loadConnections();
    return loading.then((all) => all[operation](call));
  }
  // The poll goes first, so that the service answers while this process begins to listen.
  flags.start(send);
  const token = createToken();
  const server = await listen(token, log, handle);

  return {
    url: server.url,
    token,
    dispose: () => [flags, connections, events, server].forEach((part) => part?.dispose()),
  };
}
