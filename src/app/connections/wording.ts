import type { ConnectionType } from "../../protocol/connection-spec";
import {
  causeOf,
  type PartName,
  partNames,
  type PartState,
  type PartStatus,
  type PartStatuses,
} from "../../protocol/connection-status";

const typeNames: Record<ConnectionType, string> = {
  DIRECT: "Direct",
  LOCAL: "Local",
  CCLOUD: "Confluent Cloud",
};

export function describeType(type: string): string {
  return Object.entries(typeNames).find(([known]) => known === type)?.[1] ?? type;
}

export const partTitles: Record<PartName, string> = {
  kafka_cluster: "Kafka",
  schema_registry: "Schema Registry",
  ccloud: "Confluent Cloud",
};

const stateNames: Record<PartState, string> = {
  NONE: "not checked",
  ATTEMPTING: "connecting",
  SUCCESS: "connected",
  EXPIRED: "expired",
  FAILED: "failed",
};

export function partsIn(statuses: PartStatuses = {}): [PartName, PartStatus][] {
  return partNames.flatMap((name) => (statuses[name] ? [[name, statuses[name]]] : []));
}

export function describeStatus(status: PartStatus): string {
  const detail = causeOf(status) ?? status.user?.username ?? status.cluster_id;
  return [stateNames[status.state], detail].filter(Boolean).join(" · ");
}

export function describeParts(statuses: PartStatuses | undefined): string[] {
  return partsIn(statuses).map(([name, part]) => `${partTitles[name]}: ${describeStatus(part)}`);
}

export function allConnected(statuses: PartStatuses): boolean {
  return partsIn(statuses).every(([, { state }]) => state === "SUCCESS");
}

const MAX_NAMED_KEYS = 30;

export function describeIgnored(keys: string[]): string {
  if (keys.length === 0) return "Every key was used.";
  const more = keys.length > MAX_NAMED_KEYS ? ` and ${keys.length - MAX_NAMED_KEYS} more` : "";
  return `Ignored: ${keys.slice(0, MAX_NAMED_KEYS).join(", ")}${more}.`;
}
