export const API_ROOT = "/gateway/v1";
export const MAX_BODY_BYTES = 1024 * 1024;
export const CONNECTION_HEADER = "x-connection-id";

export interface Route {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  path: string;
  /** Outside `API_ROOT`, where Kafka's and the registry's clients look. */
  atRoot?: true;
  hasBody?: true;
  /**
   * Set if the handler gives no value to serialise. The reply is then an event stream, a remote
   * system's own, JSON that the handler has written, or 204.
   */
  reply?: "events" | "relayed" | "written" | "empty";
}

export function pathOf({ path, atRoot }: Route): string {
  return atRoot ? path : API_ROOT + path;
}

/** The sidecar's API. Its router, the editor's client and the OpenAPI document all read this. */
export const routes = {
  health: { method: "GET", path: "/health/live" },
  version: { method: "GET", path: "/version" },
  events: { method: "GET", path: "/events", reply: "events" },
  flagValue: { method: "GET", path: "/feature-flags/:id/value" },
  listFlags: { method: "GET", path: "/feature-flags" },
  refreshFlags: { method: "POST", path: "/feature-flags/refresh" },
  setFallback: { method: "PUT", path: "/feature-flags/fallback", hasBody: true, reply: "empty" },
  listFeatures: { method: "GET", path: "/features" },
  setChoices: { method: "PUT", path: "/features/overrides", hasBody: true },
  clearChoices: { method: "DELETE", path: "/features/overrides", reply: "empty" },
  overallHealth: { method: "GET", path: "/health" },
  readiness: { method: "GET", path: "/health/ready" },
  startUp: { method: "GET", path: "/health/started" },
  readPreferences: { method: "GET", path: "/preferences" },
  replacePreferences: { method: "PUT", path: "/preferences", hasBody: true },
  listConnections: { method: "GET", path: "/connections" },
  createConnection: { method: "POST", path: "/connections", hasBody: true },
  importConnection: { method: "POST", path: "/connections/import", hasBody: true },
  readConnection: { method: "GET", path: "/connections/:id" },
  replaceConnection: { method: "PUT", path: "/connections/:id", hasBody: true },
  patchConnection: { method: "PATCH", path: "/connections/:id", hasBody: true },
  deleteConnection: { method: "DELETE", path: "/connections/:id", reply: "empty" },
  checkConnection: { method: "POST", path: "/connections/:id/check" },
  clientConfig: { method: "GET", path: "/connections/:id/client-config" },
  listTopics: { method: "GET", path: "/connections/:id/topics" },
  listSubjects: { method: "GET", path: "/connections/:id/subjects" },
  graphql: { method: "POST", path: "/graphql", hasBody: true },
  registrySubjects: { method: "GET", path: "/subjects*", atRoot: true, reply: "relayed" },
  registrySchemas: { method: "GET", path: "/schemas*", atRoot: true, reply: "relayed" },
  kafkaCluster: { method: "GET", path: "/kafka/v3/clusters/:id", atRoot: true },
  kafkaTopics: { method: "GET", path: "/kafka/v3/clusters/:id/topics", atRoot: true },
  kafkaTopic: { method: "GET", path: "/kafka/v3/clusters/:id/topics/:name", atRoot: true },
  kafkaPartitions: {
    method: "GET",
    path: "/kafka/v3/clusters/:id/topics/:name/partitions",
    atRoot: true,
  },
  consume: {
    method: "POST",
    path: "/clusters/:id/topics/:name/partitions/-/consume",
    hasBody: true,
    reply: "written",
  },
  latestRecords: {
    method: "GET",
    path: "/clusters/:id/topics/:name/latest-records",
    reply: "written",
  },
} as const satisfies Record<string, Route>;

export type Operation = keyof typeof routes;
