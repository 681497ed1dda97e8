import * as v from "valibot";
import { isRecord, valueAt } from "../core/json";
import {
  bootstrapServers,
  httpAddress,
  httpAddresses,
  MAX_BOOTSTRAP_LENGTH,
  parseBootstrap,
  splitAddresses,
} from "./addresses";
import { boundedText } from "./bounded-text";
import { ccloudCredentials, kafkaCredentials, registryCredentials } from "./credentials";
import { jsonObject, type Parsed, parseInput, type Problem, problemAt } from "./problems";
import { sslSchema } from "./tls";

export const connectionTypes = ["LOCAL", "CCLOUD", "DIRECT"] as const;
export type ConnectionType = (typeof connectionTypes)[number];

/** The client id that a broker sees, before any `client_id_suffix`. */
export const CLIENT_ID = "signalbox";

function section<Entries extends v.ObjectEntries>(entries: Entries) {
  return v.optional(jsonObject(v.object(entries)));
}

export const specSchema = v.object({
  id: v.optional(
    v.pipe(
      boundedText(64),
      v.check((id) => id !== "." && id !== "..", "cannot be . or .., which no URL can name"),
    ),
  ),
  name: boundedText(64),
  type: v.picklist(connectionTypes),
  local_config: section({
    "bootstrap-servers": v.optional(bootstrapServers),
    "kafka-rest-uri": v.optional(httpAddress),
    "schema-registry-uri": v.optional(httpAddresses),
  }),
  ccloud_config: section({
    organization_id: v.optional(
      v.pipe(v.string(), v.trim(), v.length(36, "must be 36 characters")),
    ),
    credentials: v.optional(ccloudCredentials),
  }),
  kafka_cluster: section({
    bootstrap_servers: bootstrapServers,
    credentials: v.optional(kafkaCredentials),
    ssl: v.optional(sslSchema),
    client_id_suffix: v.optional(
      v.pipe(v.string(), v.maxLength(256, "must be at most 256 characters")),
    ),
  }),
  schema_registry: section({
    id: v.optional(boundedText(64)),
    uri: httpAddresses,
    credentials: v.optional(registryCredentials),
    ssl: v.optional(sslSchema),
  }),
});
export type ConnectionSpec = v.InferOutput<typeof specSchema>;

const sectionOwners: Record<string, ConnectionType[]> = {
  local_config: ["LOCAL"],
  ccloud_config: ["CCLOUD"],
  kafka_cluster: ["DIRECT"],
  schema_registry: ["DIRECT", "LOCAL"],
};

export function parseSpec(json: unknown): Parsed<ConnectionSpec> {
  const input = withoutUnset(json);
  const parsed = parseInput(jsonObject(specSchema), input);
  const contradictions = isRecord(input) ? [...misplaced(input), ...tlsConflicts(input)] : [];
  if (contradictions.length === 0) return parsed;
  return { ok: false, problems: [...(parsed.ok ? [] : parsed.problems), ...contradictions] };
}

/** Generated clients write `null` for a field that is not set, and a form sends an empty address. */
function withoutUnset(json: unknown, parent?: string): unknown {
  if (!isRecord(json)) return json;
  const isUnset = (value: unknown) =>
    value === null || (parent === "local_config" && typeof value === "string" && !value.trim());
  const entries = Object.entries(json).filter(([, value]) => !isUnset(value));
  return Object.fromEntries(entries.map(([key, value]) => [key, withoutUnset(value, key)]));
}

// These two read the raw input, so that their problems are listed beside the schema's.

function* misplaced(input: Record<string, unknown>): Generator<Problem> {
  if (!v.is(specSchema.entries.type, input.type)) return;
  for (const [name, owners] of Object.entries(sectionOwners)) {
    if (input[name] !== undefined && !owners.includes(input.type)) {
      yield problemAt(name, `is only for a ${owners.join(" or ")} connection`);
    }
  }
  if (input.type === "DIRECT" && !input.kafka_cluster && !input.schema_registry) {
    yield problemAt("kafka_cluster", "or schema_registry is required for a DIRECT connection");
  }
}

function* tlsConflicts(input: Record<string, unknown>): Generator<Problem> {
  const text = (path: string) => {
    const value = valueAt(input, path);
    const trimmed = typeof value === "string" ? value.trim() : "";
    return trimmed.length <= MAX_BOOTSTRAP_LENGTH ? trimmed : "";
  };
  const tlsByPrefix = (path: string) => {
    const parsed = parseBootstrap(text(path));
    return "problem" in parsed ? undefined : parsed.tls;
  };
  const schemes = splitAddresses(text("schema_registry.uri")).map((uri) =>
    /^(https?):/i.exec(uri)?.[1]?.toLowerCase(),
  );

  for (const [part, address, implied] of [
    ["kafka_cluster", "bootstrap_servers", [tlsByPrefix("kafka_cluster.bootstrap_servers")]],
    ["schema_registry", "uri", schemes.map((scheme) => scheme && scheme === "https")],
  ] as const) {
    const ssl = valueAt(input, `${part}.ssl`);
    const stated = isRecord(ssl) ? (ssl.enabled ?? true) : ssl;
    if (typeof stated === "boolean" && implied.some((tls) => tls === !stated)) {
      const cause = `says ${stated ? "plaintext" : "TLS"} by its prefix, but ssl is ${stated ? "on" : "off"}`;
      yield problemAt(`${part}.${address}`, cause);
    }
  }
  if (tlsByPrefix("local_config.bootstrap-servers")) {
    yield problemAt("local_config.bootstrap-servers", "must be plaintext. For TLS, use DIRECT");
  }
}
