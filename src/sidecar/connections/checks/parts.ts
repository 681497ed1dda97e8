import type { ConnectionSpec } from "../../../protocol/connection-spec";
import { targetsOf } from "../targets";
import { ccloudPart } from "./ccloud";
import { clusterPart } from "./cluster";
import type { Network, Parts } from "./part";
import { registryPart } from "./registry";

interface Surroundings extends Network {
  ccloudUrl: string;
  checkMs: number;
  ccloudCheckMs: number;
}

export function partsOf(spec: ConnectionSpec, surroundings: Surroundings): Parts {
  const { send, ccloudUrl, checkMs: periodMs, ccloudCheckMs } = surroundings;
  if (spec.type === "CCLOUD") {
    const part = ccloudPart(send, ccloudUrl, spec.ccloud_config ?? {});
    return { ccloud: { ...part, periodMs: ccloudCheckMs } };
  }
  const { kafka, restProxy, registry } = targetsOf(spec);
  return {
    kafka_cluster:
      (kafka ?? restProxy)
        ? { ...clusterPart(surroundings, kafka, restProxy), periodMs }
        : undefined,
    schema_registry: registry && { ...registryPart(surroundings, registry), periodMs },
  };
}
