import type { Dial } from "../../../platform/http";
import type { SystemTrust } from "../../../platform/trust";
import type { ConnectionSpec } from "../../../protocol/connection-spec";
import { targetsOf } from "../targets";
import { ccloudPart } from "./ccloud";
import { clusterPart } from "./cluster";
import type { Parts } from "./part";
import { registryPart } from "./registry";

interface Network {
  dial: Dial;
  systemTrust: SystemTrust;
  ccloudUrl: string;
  checkMs: number;
  ccloudCheckMs: number;
}

export function partsOf(spec: ConnectionSpec, network: Network): Parts {
  const { dial, checkMs: periodMs } = network;
  if (spec.type === "CCLOUD") {
    const part = ccloudPart(dial, network.ccloudUrl, spec.ccloud_config ?? {});
    return { ccloud: { ...part, periodMs: network.ccloudCheckMs } };
  }
  const { kafka, restProxy, registry } = targetsOf(spec);
  return {
    kafka_cluster:
      (kafka ?? restProxy) ? { ...clusterPart(network, kafka, restProxy), periodMs } : undefined,
    schema_registry: registry && { ...registryPart(dial, registry), periodMs },
  };
}
