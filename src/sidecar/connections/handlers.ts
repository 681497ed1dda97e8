import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import mergePatch from "tiny-merge-patch";
import type { ConnectionGates, Feature } from "../../catalog";
import { isRecord } from "../../core/json";
import { toFault } from "../../platform/fault";
import { withDeadline } from "../../platform/timing";
import { type ConnectionSpec, parseSpec } from "../../protocol/connection-spec";
import { causeOf, type Connection, type PartName } from "../../protocol/connection-status";
import { problemAt } from "../../protocol/problems";
import { API_ROOT, type Operation } from "../../protocol/routes";
import { maskSecrets, restoreSecrets, revealSecrets } from "../../protocol/secret";
import type { FeatureService } from "../features/feature-service";
import type { FlagService } from "../flags/flag-service";
import { ApiError, orBadRequest } from "../http/api-error";
import type { Call, Handlers } from "../http/server";
import { CHECK_TIMEOUT_MS } from "./checks/part";
import { clientConfig } from "./client-config";
import type { Connections } from "./connections";
import type { WatchedConnection } from "./watched-connection";

type ConnectionOperation =
  | Extract<Operation, `${string}Connection${string}`>
  | "clientConfig"
  | "listTopics"
  | "listSubjects";

interface Services {
  connections: Connections;
  features: FeatureService;
  flags: FlagService;
  connectionGates: ConnectionGates;
}

export function connectionHandlers(services: Services): Handlers<ConnectionOperation> {
  const { connections, features, flags, connectionGates } = services;
  const show = (connection: WatchedConnection) => resource(connections.origin, connection);

  function find(id: string): WatchedConnection {
    const connection = connections.get(id);
    if (!connection) throw new ApiError("resource_missing", `There is no connection "${id}".`);
    return connection;
  }

  /** Waits for the first flags only where they matter: for a gate, or for the Cloud pause. */
  function admit<T>({ type }: ConnectionSpec, proceed: () => T): T | Promise<T> {
    const gate = connectionGates[type];
    if (!gate && type !== "CCLOUD") return proceed();
    return flags.whenSettled(() => {
      if (gate) features.require(gate);
      return proceed();
    });
  }

  function replace(id: string, json: unknown) {
    const { spec: before } = find(id);
    const parsed = parseSpec(restoreSecrets(json, revealSecrets(before)));
    const fixed = (["id", "type"] as const)
      .filter((field) => isRecord(json) && (json[field] ?? before[field]) !== before[field])
      .map((field) => problemAt(field, "cannot change"));
    if (fixed.length > 0) {
      throw new ApiError("invalid_input", [...fixed, ...(parsed.ok ? [] : parsed.problems)]);
    }
    const spec = { ...orBadRequest(parsed), id };
    return admit(spec, () => show(connections.put({ ...spec, id: find(id).spec.id })));
  }

  const list = (feature: Feature, name: PartName) => (call: Call) =>
    flags.whenSettled(async () => {
      features.require(feature);
      const watch = find(call.id).watches.get(name);
      const read = watch?.part.list;
      if (!read) throw new ApiError("resource_missing", `This connection has no ${name}.`);
      const { state, message = "" } = watch.status;
      if (state === "NONE") throw new ApiError("feature_disabled", message);
      // Trying refused credentials at each request could lock the account.
      if (watch.refused) throw new ApiError("upstream_failure", causeOf(watch.status) ?? "");
      const data = await withDeadline(CHECK_TIMEOUT_MS, untilClosed(call.response), read).catch(
        (error: unknown) =>
          Promise.reject(new ApiError("upstream_failure", toFault(error).message)),
      );
      return { data: data.sort((a, b) => (a.name < b.name ? -1 : 1)) };
    });

  return {
    listConnections: () => connectionList(connections),
    readConnection: ({ id }) => show(find(id)),
    createConnection({ body, query, response }) {
      const dryRun = isDryRun(query);
      const parsed = orBadRequest(parseSpec(body));
      const spec = { ...parsed, id: parsed.id ?? randomUUID() };
      return admit(spec, () => {
        if (dryRun) return connections.dryRun(spec, untilClosed(response)).then(show);
        if (connections.get(spec.id)) throw new ApiError("conflict", [problemAt("id", "is taken")]);
        return show(connections.put(spec));
      });
    },
    replaceConnection: ({ id, body }) => replace(id, body),
    patchConnection: ({ id, body }) => replace(id, mergePatch(maskSecrets(find(id).spec), body)),
    deleteConnection: ({ id }) => connections.delete(find(id)),
    async checkConnection({ id }) {
      await find(id).forEachPart((watch) => watch.checkNow());
      return show(find(id));
    },
    clientConfig: ({ id }) => clientConfig(find(id).spec),
    listTopics: list("topicBrowser", "kafka_cluster"),
    listSubjects: list("subjectBrowser", "schema_registry"),
  };
}

export function connectionList(connections: Connections) {
  const data = connections.all().map((connection) => resource(connections.origin, connection));
  const metadata = {
    self: `${connections.origin}${API_ROOT}/connections`,
    total_size: data.length,
  };
  return { api_version: "gateway/v1", kind: "ConnectionsList", metadata, data };
}

function resource(origin: string, { spec, status }: WatchedConnection): Connection {
  const self = `${origin}${API_ROOT}/connections/${encodeURIComponent(spec.id)}`;
  const { id } = spec;
  return { api_version: "gateway/v1", kind: "Connection", id, metadata: { self }, spec, status };
}

/** `dry_run=yes` must not store what its sender meant only to try. */
function isDryRun(query: string): boolean {
  const value = new URLSearchParams(query).get("dry_run") ?? "false";
  if (value === "true" || value === "false") return value === "true";
  throw new ApiError("invalid_input", [problemAt("dry_run", "must be true or false")]);
}

function untilClosed(response: ServerResponse): AbortSignal {
  const closed = new AbortController();
  response.on("close", () => closed.abort());
  return closed.signal;
}
