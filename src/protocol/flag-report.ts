import * as v from "valibot";
import { channels } from "../core/definitions";
import { featureLayers } from "../core/features";
import { jsonObject, parseInput } from "./problems";
import { projectStates } from "./project-health";

const healthSchema = v.object({
  state: v.picklist(projectStates),
  last_success: v.optional(v.string()),
  last_error: v.optional(v.string()),
});

/** Flags as they were served for the device: `at` is when, in milliseconds since 1970. */
const storedFlags = v.record(
  v.string(),
  v.object({ value: v.optional(v.unknown()), version: v.optional(v.number()), at: v.number() }),
);

const source = v.pipe(v.string(), v.values(["ide", "ccloud", "editor", "remembered", "default"]));

const readings = v.array(v.object({ key: v.string(), value: v.unknown(), source }));

/** One project's values for the device and, once they have been served, for the account. */
const layerSchema = v.object({ device: readings, user: v.optional(readings) });
export type ProjectLayer = v.InferOutput<typeof layerSchema>;

export const flagReportSchema = v.object({
  data: readings,
  projects: v.object({ ide: healthSchema, ccloud: healthSchema }),
  /** The device context. */
  device: v.record(v.string(), v.unknown()),
  /** The signed-in account, for which the flags are also evaluated. */
  account: v.optional(
    v.object({ organizationId: v.string(), userId: v.string(), email: v.optional(v.string()) }),
  ),
  /** What `data` is made from, for the editor to lay over its own values. */
  layers: v.object({ ide: layerSchema, ccloud: layerSchema }),
  /** The Confluent Cloud project's flags, for the editor to store: the sidecar stores nothing. */
  remember: v.optional(storedFlags),
});
export type FlagReport = v.InferOutput<typeof flagReportSchema>;

export const fallbackSchema = v.object({
  values: v.optional(jsonObject(v.record(v.string(), v.unknown()))),
  remembered: v.optional(
    v.object({ ide: v.optional(storedFlags), ccloud: v.optional(storedFlags) }),
  ),
  /** Whether the editor follows the IDE project itself, and reports each change to the sidecar. */
  live: v.optional(v.boolean()),
});
export type Fallback = v.InferOutput<typeof fallbackSchema>;

export function parseFallback(body: unknown) {
  return parseInput(jsonObject(fallbackSchema), body);
}

export const featureListSchema = v.object({
  data: v.array(
    v.object({
      key: v.string(),
      enabled: v.boolean(),
      source: v.picklist(featureLayers),
      stage: v.picklist(["off", ...channels]),
      description: v.string(),
    }),
  ),
});
export type FeatureList = v.InferOutput<typeof featureListSchema>;

const switches = jsonObject(v.record(v.string(), v.boolean()));
const accountKey = v.pipe(v.string(), v.regex(/^[^/]+\/[^/]+$/, "must be <org id>/<user id>"));

export const choicesSchema = jsonObject(
  v.object({
    user: v.optional(switches, {}),
    accounts: v.optional(jsonObject(v.record(accountKey, switches)), {}),
  }),
);

export function parseChoices(body: unknown) {
  return parseInput(choicesSchema, body);
}
