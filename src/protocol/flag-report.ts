import * as v from "valibot";
import { channels } from "../core/definitions";
import { featureLayers } from "../core/features";
import { flagSources } from "../core/flags";
import { serviceStates } from "../core/health";
import { accountSchema } from "./account";
import { jsonObject } from "./problems";

const healthSchema = v.object({
  state: v.picklist(serviceStates),
  last_success: v.optional(v.string()),
  last_error: v.optional(v.string()),
});

export const flagReportSchema = v.object({
  data: v.array(v.object({ key: v.string(), value: v.unknown(), source: v.picklist(flagSources) })),
  projects: v.object({ ide: healthSchema, ccloud: healthSchema }),
  /** The device context. */
  device: v.record(v.string(), v.unknown()),
  /** Whom else the flags are evaluated for. */
  account: v.optional(accountSchema),
});
export type FlagReport = v.InferOutput<typeof flagReportSchema>;

export const fallbackSchema = v.object({ values: jsonObject(v.record(v.string(), v.unknown())) });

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
