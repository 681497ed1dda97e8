import { valueAt } from "../../core/json";

/** Kafka's come first, since a connection is known by its cluster. */
const ADDRESS_FIELDS = [
  "kafka_cluster.bootstrap_servers",
  "local_config.bootstrap-servers",
  "local_config.kafka-rest-uri",
  "schema_registry.uri",
  "local_config.schema-registry-uri",
];

/** The addresses that a spec lists in one field. */
export function addressesAt(spec: unknown, path: string): string[] {
  const list = valueAt(spec, path);
  return typeof list === "string" ? list.split(/[\s,]+/).filter(Boolean) : [];
}

/** The host and port that tell a connection from the others. */
export function mainAddress(spec: unknown): string | undefined {
  const [first] = ADDRESS_FIELDS.flatMap((path) => addressesAt(spec, path));
  return first && hostAndPort(first);
}

export function hostAndPort(address: string): string {
  return address.replace(/^\w+:\/\//, "").replace(/\/.*/, "");
}
