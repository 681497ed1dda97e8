import type { Send } from "../../../platform/platform";
import type { SystemTrust } from "../../../platform/node/trust";
import type { ConnectionSpec } from "../../../protocol/connection-spec";
import { targetsOf } from "../targets";
import { ccloudPart } from "./ccloud";
import { clusterPart } from "./cluster";
import type { Parts } from "./part";
import { registryPart } from "./registry";

interface Network {
  send: Send;
  systemTrust: SystemTrust;
  ccloudUrl: string;
  checkMs: number;
  ccloudCheckMs: number;
}

export function partsOf(spec: ConnectionSpec, network: Network): Parts {
  const { send, checkMs: periodMs } = network;
  if (spec.type === "CCLOUD") {
    const part = ccloudPart(send, network.ccloudUrl, spec.ccloud_config ?? {});
    return { ccloud: { ...part, periodMs: network.ccloudCheckMs } };
  }
  const { kafka, restProxy, registry } = targetsOf(spec);
  return {
    kafka_cluster:
      (kafka ?? restProxy) ? { ...clusterPart(network, kafka, restProxy), periodMs } : undefined,
    schema_registry: registry && { ...registryPart(send, registry), periodMs },
  };
}
