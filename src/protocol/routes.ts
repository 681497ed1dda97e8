import * as v from "valibot";
import { specSchema } from "./connection-spec";
import {
  clientConfigSchema,
  connectionListSchema,
  connectionSchema,
  listingSchema,
} from "./connection-status";
import { choicesSchema, fallbackSchema, featureListSchema, flagReportSchema } from "./flag-report";

export const API_ROOT = "/gateway/v1";
export const MAX_BODY_BYTES = 1024 * 1024;

export interface Route {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  path: string;
  summary: string;
  body?: v.GenericSchema;
  /** A JSON body's schema, an event stream, or 204. */
  reply: v.GenericSchema | "events" | "empty";
}

/** The sidecar's API. Its router, the editor's client and the OpenAPI document all read this. */
export const routes = {
  health: {
    method: "GET",
    path: "/health/live",
    summary: "Whether the process answers",
    reply: v.object({ status: v.literal("UP"), checks: v.array(v.unknown()) }),
  },
  version: {
    method: "GET",
    path: "/version",
    summary: "The sidecar's version",
    reply: v.object({ version: v.string() }),
  },
  events: {
    method: "GET",
    path: "/events",
    summary: "The flags, features and connections lists: on connecting, then on each change",
    reply: "events",
  },
  flagValue: {
    method: "GET",
    path: "/feature-flags/:id/value",
    summary: "One flag's bare JSON value",
    reply: v.unknown(),
  },
  listFlags: {
    method: "GET",
    path: "/feature-flags",
    summary: "Every flag with its source, and each project's state",
    reply: flagReportSchema,
  },
  refreshFlags: {
    method: "POST",
    path: "/feature-flags/refresh",
    summary: "Evaluate now, and answer when that is done",
    reply: flagReportSchema,
  },
  setFallback: {
    method: "PUT",
    path: "/feature-flags/fallback",
    summary: "Values to serve until the IDE project first answers",
    body: fallbackSchema,
    reply: "empty",
  },
  listFeatures: {
    method: "GET",
    path: "/features",
    summary: "Every feature, and the layer that decided it",
    reply: featureListSchema,
  },
  setChoices: {
    method: "PUT",
    path: "/features/overrides",
    summary: "Replace the user's and the accounts' choices",
    body: choicesSchema,
    reply: featureListSchema,
  },
  clearChoices: {
    method: "DELETE",
    path: "/features/overrides",
    summary: "Forget all choices",
    reply: "empty",
  },
  listConnections: {
    method: "GET",
    path: "/connections",
    summary: "Every connection",
    reply: connectionListSchema,
  },
  createConnection: {
    method: "POST",
    path: "/connections",
    summary: "Add a connection; with dry_run=true, check it and store nothing",
    body: specSchema,
    reply: connectionSchema,
  },
  readConnection: {
    method: "GET",
    path: "/connections/:id",
    summary: "One connection, with its last known status",
    reply: connectionSchema,
  },
  replaceConnection: {
    method: "PUT",
    path: "/connections/:id",
    summary: "Replace the spec; ******** keeps a stored secret",
    body: specSchema,
    reply: connectionSchema,
  },
  patchConnection: {
    method: "PATCH",
    path: "/connections/:id",
    summary: "Apply a JSON merge patch to the spec",
    body: v.record(v.string(), v.unknown()),
    reply: connectionSchema,
  },
  deleteConnection: {
    method: "DELETE",
    path: "/connections/:id",
    summary: "Remove a connection",
    reply: "empty",
  },
  checkConnection: {
    method: "POST",
    path: "/connections/:id/check",
    summary: "Check now, and answer when that is done",
    reply: connectionSchema,
  },
  clientConfig: {
    method: "GET",
    path: "/connections/:id/client-config",
    summary: "Java client properties, with secrets masked",
    reply: clientConfigSchema,
  },
  listTopics: {
    method: "GET",
    path: "/connections/:id/topics",
    summary: "The Kafka cluster's topics; needs the topicBrowser feature",
    reply: listingSchema,
  },
  listSubjects: {
    method: "GET",
    path: "/connections/:id/subjects",
    summary: "The registry's subjects; needs the subjectBrowser feature",
    reply: listingSchema,
  },
} as const satisfies Record<string, Route>;

export type Operation = keyof typeof routes;
