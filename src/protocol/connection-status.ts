import * as v from "valibot";
import { specSchema } from "./connection-spec";

export const partNames = ["ccloud", "kafka_cluster", "schema_registry"] as const;
export type PartName = (typeof partNames)[number];

const legacyStatuses = {
  NONE: "NO_TOKEN",
  ATTEMPTING: "NO_TOKEN",
  SUCCESS: "VALID_TOKEN",
  EXPIRED: "INVALID_TOKEN",
  FAILED: "FAILED",
} as const;

const text = v.optional(v.string());
const failure = v.optional(v.object({ message: v.string(), is_transient: v.boolean() }));

const details = {
  requires_authentication_at: text,
  user: v.optional(
    v.object({
      id: v.string(),
      username: v.string(),
      first_name: text,
      last_name: text,
      auth_type: text,
    }),
  ),
  errors: v.optional(
    v.object({ sign_in: failure, auth_status_check: failure, token_refresh: failure }),
  ),
};

const partStatusSchema = v.object({
  state: v.picklist(["NONE", "ATTEMPTING", "SUCCESS", "EXPIRED", "FAILED"]),
  cluster_id: text,
  organization_id: text,
  message: text,
  ...details,
});
export type PartStatus = v.InferOutput<typeof partStatusSchema>;
export type PartState = PartStatus["state"];
export type PartStatuses = Partial<Record<PartName, PartStatus>>;

export const statusSchema = v.object({
  ccloud: v.optional(partStatusSchema),
  kafka_cluster: v.optional(partStatusSchema),
  schema_registry: v.optional(partStatusSchema),
  authentication: v.pipe(
    v.object({
      status: v.picklist(["NO_TOKEN", "VALID_TOKEN", "INVALID_TOKEN", "FAILED"]),
      ...details,
    }),
    v.metadata({ deprecated: true, description: "Derived from ccloud. Read that instead." }),
  ),
});
export type ConnectionStatus = v.InferOutput<typeof statusSchema>;

export function withLegacyStatus(parts: PartStatuses): ConnectionStatus {
  const { state = "NONE", requires_authentication_at, user, errors } = parts.ccloud ?? {};
  const status = legacyStatuses[state];
  return { ...parts, authentication: { status, requires_authentication_at, user, errors } };
}

/** Why a part is not connected, if it says. */
export function causeOf({ errors, message }: PartStatus): string | undefined {
  return (
    (errors?.sign_in ?? errors?.auth_status_check ?? errors?.token_refresh)?.message ?? message
  );
}

export const connectionSchema = v.object({
  api_version: v.literal("gateway/v1"),
  kind: v.literal("Connection"),
  id: v.string(),
  metadata: v.object({ self: v.string() }),
  spec: specSchema,
  status: statusSchema,
});
export type Connection = v.InferOutput<typeof connectionSchema>;

export const connectionListSchema = v.object({
  api_version: v.literal("gateway/v1"),
  kind: v.literal("ConnectionsList"),
  metadata: v.object({ self: v.string(), total_size: v.number() }),
  data: v.array(connectionSchema),
});

const properties = v.optional(v.record(v.string(), v.string()));
export const clientConfigSchema = v.object({ kafka: properties, schema_registry: properties });
export type ClientConfig = v.InferOutput<typeof clientConfigSchema>;

/** Topics, which have a partition count, or subjects. */
export const listingSchema = v.object({
  data: v.array(v.object({ name: v.string(), partitions_count: v.optional(v.number()) })),
});
export type Listed = v.InferOutput<typeof listingSchema>["data"][number];

export const importRequestSchema = v.object({
  properties: v.string(),
  name: v.nullish(specSchema.entries.name),
});
export const importReplySchema = v.object({ spec: specSchema, ignored: v.array(v.string()) });
