import * as v from "valibot";
import { connectionRoutes } from "./connection-routes";
import { choicesSchema, fallbackSchema, featureListSchema, flagReportSchema } from "./flag-report";
import { preferencesRequestSchema, preferencesSchema } from "./preferences";

export const API_ROOT = "/gateway/v1";
export const MAX_BODY_BYTES = 1024 * 1024;
export const CONNECTION_HEADER = "x-connection-id";

export interface Route {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  path: string;
  /** Outside `API_ROOT`, where Kafka's and the registry's clients look. It needs `CONNECTION_HEADER`. */
  atRoot?: true;
  summary: string;
  body?: v.GenericSchema;
  /** A JSON body's schema, an event stream, a remote system's own reply, or 204. */
  reply: v.GenericSchema | "events" | "relayed" | "empty";
}

export function pathOf({ path, atRoot }: Route): string {
  return atRoot ? path : API_ROOT + path;
}

const health = {
  method: "GET",
  summary: "Whether the process answers",
  reply: v.object({ status: v.literal("UP"), checks: v.array(v.unknown()) }),
} as const;

/** The sidecar's API. Its router, the editor's client and the OpenAPI document all read this. */
export const routes = {
  health: { ...health, path: "/health/live" },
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
  overallHealth: { ...health, path: "/health" },
  readiness: { ...health, path: "/health/ready" },
  startUp: { ...health, path: "/health/started" },
  readPreferences: {
    method: "GET",
    path: "/preferences",
    summary: "The PEM files that are trusted beside the system's roots",
    reply: preferencesSchema,
  },
  replacePreferences: {
    method: "PUT",
    path: "/preferences",
    summary: "Replace the preferences",
    body: preferencesRequestSchema,
    reply: preferencesSchema,
  },
  ...connectionRoutes,
} as const satisfies Record<string, Route>;

export type Operation = keyof typeof routes;
