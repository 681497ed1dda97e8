import * as v from "valibot";
import { isRecord, valueAt } from "../core/json";
import { bootstrapServers, httpAddress, parseBootstrap } from "./addresses";
import {
  boundedText,
  ccloudCredentials,
  kafkaCredentials,
  registryCredentials,
} from "./credentials";
import { jsonObject, type Parsed, parseInput, type Problem, problemAt } from "./problems";
import { sslSchema } from "./tls";

export const connectionTypes = ["LOCAL", "CCLOUD", "DIRECT"] as const;
export type ConnectionType = (typeof connectionTypes)[number];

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
    "schema-registry-uri": v.optional(httpAddress),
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
  }),
  schema_registry: section({
    id: v.optional(boundedText(64)),
    uri: httpAddress,
    credentials: v.optional(registryCredentials),
    ssl: v.optional(sslSchema),
  }),
});
export type ConnectionSpec = v.InferOutput<typeof specSchema>;

const sectionOwners: Record<string, ConnectionType> = {
  local_config: "LOCAL",
  ccloud_config: "CCLOUD",
  kafka_cluster: "DIRECT",
  schema_registry: "DIRECT",
};

export function parseSpec(json: unknown): Parsed<ConnectionSpec> {
  const input = withoutNulls(json);
  const parsed = parseInput(jsonObject(specSchema), input);
  const contradictions = isRecord(input) ? [...misplaced(input), ...tlsConflicts(input)] : [];
  if (contradictions.length === 0) return parsed;
  return { ok: false, problems: [...(parsed.ok ? [] : parsed.problems), ...contradictions] };
}

/** Generated clients write `null` for a field that is not set. */
function withoutNulls(json: unknown): unknown {
  if (!isRecord(json)) return json;
  const entries = Object.entries(json).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.map(([key, value]) => [key, withoutNulls(value)]));
}

// These two read the raw input, so that their problems are listed beside the schema's.

function* misplaced(input: Record<string, unknown>): Generator<Problem> {
  if (!v.is(specSchema.entries.type, input.type)) return;
  for (const [name, owner] of Object.entries(sectionOwners)) {
    if (input[name] !== undefined && input.type !== owner) {
      yield problemAt(name, `is only for a ${owner} connection`);
    }
  }
  if (input.type === "DIRECT" && !input.kafka_cluster && !input.schema_registry) {
    yield problemAt("kafka_cluster", "or schema_registry is required for a DIRECT connection");
  }
}

function* tlsConflicts(input: Record<string, unknown>): Generator<Problem> {
  const text = (path: string) => {
    const value = valueAt(input, path);
    return typeof value === "string" ? value.trim() : "";
  };
  const tlsByPrefix = (path: string) => {
    const parsed = parseBootstrap(text(path));
    return "problem" in parsed ? undefined : parsed.tls;
  };
  const scheme = /^(https?):/i.exec(text("schema_registry.uri"))?.[1]?.toLowerCase();

  for (const [part, address, implied] of [
    ["kafka_cluster", "bootstrap_servers", tlsByPrefix("kafka_cluster.bootstrap_servers")],
    ["schema_registry", "uri", scheme && scheme === "https"],
  ] as const) {
    const ssl = valueAt(input, `${part}.ssl`);
    const stated = isRecord(ssl) ? (ssl.enabled ?? true) : ssl;
    if (typeof stated === "boolean" && implied === !stated) {
      const cause = `says ${implied ? "TLS" : "plaintext"} by its prefix, but ssl is ${stated ? "on" : "off"}`;
      yield problemAt(`${part}.${address}`, cause);
    }
  }
  if (tlsByPrefix("local_config.bootstrap-servers")) {
    yield problemAt("local_config.bootstrap-servers", "must be plaintext. For TLS, use DIRECT");
  }
}
