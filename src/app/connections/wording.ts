import type { ConnectionType } from "../../protocol/connection-spec";
import {
  causeOf,
  type PartName,
  partNames,
  type PartState,
  type PartStatus,
  type PartStatuses,
} from "../../protocol/connection-status";
import { mainAddress } from "./addresses";
import type { SavedConnection } from "./saved";

const MAX_NAME_LENGTH = 64;

const typeNames: Record<ConnectionType, string> = {
  DIRECT: "Direct",
  LOCAL: "Local",
  CCLOUD: "Confluent Cloud",
};

export function describeType(type: string): string {
  return Object.entries(typeNames).find(([known]) => known === type)?.[1] ?? type;
}

/** What is shown beside a connection's name. */
export function describeConnection({ spec }: Pick<SavedConnection, "spec">): string {
  return [mainAddress(spec), describeType(spec.type)].filter(Boolean).join(" · ");
}

/** The name, with a number after it if it is taken. */
export function unusedName(name: string, taken: string[]): string {
  let candidate = name;
  for (let number = 2; taken.includes(candidate); number++) {
    const suffix = ` (${number})`;
    candidate = name.slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
  }
  return candidate;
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

/** A line may be cut off, so the parts that are not connected come first. */
export function describeParts(statuses: PartStatuses | undefined): string[] {
  return partsIn(statuses)
    .sort(([, a], [, b]) => Number(a.state === "SUCCESS") - Number(b.state === "SUCCESS"))
    .map(([name, part]) => `${partTitles[name]}: ${describeStatus(part)}`);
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
