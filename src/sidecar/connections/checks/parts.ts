import type { ConnectionSpec } from "../../../protocol/connection-spec";
import { targetsOf } from "../targets";
import { ccloudPart } from "./ccloud";
import { clusterPart } from "./cluster";
import type { Network, Parts } from "./part";
import { registryPart } from "./registry";

export interface PartOptions extends Network {
  ccloudUrl: string;
  checkMs: number;
  ccloudCheckMs: number;
  kerberosConfigFile: () => string | undefined;
}

export function partsOf(spec: ConnectionSpec, options: PartOptions): Parts {
  const { send, ccloudUrl, checkMs: periodMs, ccloudCheckMs } = options;
  if (spec.type === "CCLOUD") {
    const part = ccloudPart(send, ccloudUrl, spec.ccloud_config ?? {});
    return { ccloud: { ...part, periodMs: ccloudCheckMs } };
  }
  const { kafka, restProxy, registry } = targetsOf(spec);
  return {
    kafka_cluster:
      (kafka ?? restProxy)
        ? { ...clusterPart(options, kafka, restProxy, options.kerberosConfigFile), periodMs }
        : undefined,
    schema_registry: registry && { ...registryPart(options, registry), periodMs },
  };
}
