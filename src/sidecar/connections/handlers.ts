import { randomUUID } from "node:crypto";
import mergePatch from "tiny-merge-patch";
import type { ConnectionGates } from "../../catalog";
import { isRecord } from "../../core/json";
import { type ConnectionSpec, parseSpec } from "../../protocol/connection-spec";
import { importRequestSchema } from "../../protocol/connection-status";
import { jsonObject, parseInput, problemAt } from "../../protocol/problems";
import type { Operation } from "../../protocol/routes";
import { maskSecrets, restoreSecrets, revealSecrets } from "../../protocol/secret";
import type { FeatureService } from "../features/feature-service";
import type { FlagService } from "../flags/flag-service";
import { ApiError, orBadRequest } from "../http/api-error";
import { type Call, type Handlers, untilClosed } from "../http/server";
import type { Connections } from "./connections";
import { kerberosProblem } from "./kerberos/availability";
import { connectionList, connectionResource } from "./list";
import type { resourceHandlers } from "./resources/resources";
import type { WatchedConnection } from "./watched-connection";

type Resources = ReturnType<typeof resourceHandlers>;

type ConnectionOperation =
  Extract<Operation, `${string}Connection${string}`> | "clientConfig" | keyof Resources;

interface Services {
  connections: Connections;
  features: FeatureService;
  flags: FlagService;
  connectionGates: ConnectionGates;
}

export function connectionHandlers(services: Services): Handlers<ConnectionOperation> {
  const { connections, features, flags, connectionGates } = services;
  const show = (connection: WatchedConnection) =>
    connectionResource(connections.origin, connection);
  const find = (id: string) => connections.find(id);

  /** Rejects a spec that this build or a gate forbids. Only a gate or Cloud waits for the flags. */
  function whenAllowed<T>(spec: ConnectionSpec, proceed: () => T): T | Promise<T> {
    const problem = kerberosProblem(spec, process.platform);
    if (problem) throw new ApiError("invalid_input", [problem]);
    const { type } = spec;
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
    const spec = orBadRequest(parsed);
    // It is looked up again, because it may have been deleted during the wait.
    return whenAllowed(spec, () => show(connections.put({ ...spec, id: find(id).spec.id })));
  }

  let resources: Promise<Resources> | undefined;
  const lazily = (operation: keyof Resources) => async (call: Call) => {
    resources ??= import("./resources/resources").then(({ resourceHandlers }) =>
      resourceHandlers(connections, async (feature) =>
        flags.whenSettled(() => features.require(feature)),
      ),
    );
    return (await resources)[operation](call);
  };

  return {
    listConnections: () => connectionList(connections.origin, connections.all()),
    readConnection: ({ id }) => show(find(id)),
    createConnection({ body, query, response }) {
      const dryRun = isDryRun(query);
      const parsed = orBadRequest(parseSpec(body));
      const spec = { ...parsed, id: parsed.id ?? randomUUID() };
      return whenAllowed(spec, () => {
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
    async importConnection({ body }) {
      const { properties, name } = orBadRequest(parseInput(jsonObject(importRequestSchema), body));
      const { importProperties } = await import("../../protocol/import/import");
      const { spec, ignored } = orBadRequest(
        importProperties(properties, { name: name ?? undefined }),
      );
      return whenAllowed(spec, () => ({
        spec: connections.put({ ...spec, id: randomUUID() }).spec,
        ignored,
      }));
    },
    clientConfig: async ({ id }) => (await import("./client-config")).clientConfig(find(id).spec),
    graphql: lazily("graphql"),
    listTopics: lazily("listTopics"),
    listSubjects: lazily("listSubjects"),
    registrySubjects: lazily("registrySubjects"),
    registrySchemas: lazily("registrySchemas"),
    kafkaCluster: lazily("kafkaCluster"),
    kafkaTopics: lazily("kafkaTopics"),
    kafkaTopic: lazily("kafkaTopic"),
    kafkaPartitions: lazily("kafkaPartitions"),
    consume: lazily("consume"),
    latestRecords: lazily("latestRecords"),
  };
}

/** `dry_run=yes` must not store what its sender meant only to try. */
function isDryRun(query: string): boolean {
  const value = new URLSearchParams(query).get("dry_run") ?? "false";
  if (value === "true" || value === "false") return value === "true";
  throw new ApiError("invalid_input", [problemAt("dry_run", "must be true or false")]);
}
